\name{spillover}
\alias{spillover}
\title{Policy effects under clustered interference}
\description{
  Estimates mean outcomes and direct, spillover, overall and total effects under policies that
  change the uptake of a treatment, when a unit's treatment also affects its neighbours.
}
\usage{
spillover(data, cluster = NULL, treatment = NULL, outcome, policy = NULL, ...,
          out = NULL, progress = NULL, executable = NULL)
}
\arguments{
  \item{data}{A data frame with a row for each unit; or an \pkg{sf} object, a list of columns, an
    Arrow table or a file's path. Factors and texts are labels, and never numbers.}
  \item{cluster, treatment, outcome}{Column names. Several for \code{cluster} form one key, and
    several outcomes each get their rows.}
  \item{policy}{One or more policies. \code{"cips:0.5..2"} multiplies everyone's odds of treatment,
    \code{"typeb:0.3,0.6"} gives everyone the same chance, and \code{"tpb:0.5"} treats at least that
    share of each cluster. With none, slopes and a policy that the data support are given.}
  \item{...}{The options below, by name.}
  \item{out}{A folder in which to save the run and its report, for \code{\link{read_spillover}}.}
  \item{progress}{Whether to show progress. By default, on a long run in an interactive session.}
  \item{executable}{The tool's name or path, in place of \code{\link{spillover_tool}()}.}
}
\section{Data}{
  \describe{
    \item{\code{covariates}}{Columns to adjust for. \code{propensity_covariates} and
      \code{outcome_covariates} replace them in one model.}
    \item{\code{categorical}}{Numeric covariates to read as categories.}
    \item{\code{cluster_features}}{\code{"size"} and \code{"means"}, the default: the neighbours'
      number and their means, as further covariates; or \code{"none"}.}
    \item{\code{eligible}, \code{population}}{Conditions, as texts, for who can be treated and for
      whose outcomes count.}
    \item{\code{define}}{Derived columns, as in \code{c(adult = "age >= 18")}.}
    \item{\code{where}}{A condition that rows must meet, as text.}
    \item{\code{treated}, \code{event}}{The level of the treatment or outcome that counts as 1.}
    \item{\code{na}}{Further values or labels that mean missing, or by column, as in \code{c(age = 99)}.}
    \item{\code{id}, \code{counts}}{The column that names each unit, or that says for how many
      units a row stands.}
    \item{\code{missing}}{\code{"keep"} (the default) or \code{"drop"} incomplete rows.}
  }
}
\section{Method}{
  \describe{
    \item{\code{shape}}{How outcomes depend on the neighbours' treatments: \code{"any"} (the
      default), \code{"share"}, \code{"cubic"}, \code{"quadratic"}, \code{"linear"} or
      \code{"auto"}. A stricter shape reaches larger clusters, and assumes more.}
    \item{\code{learners}}{Of glm, glmnet, gam, mars, forest, boost, nnet and mean; all but the last
      by default. \code{propensity_learners} and \code{outcome_learners} replace them in one model.}
    \item{\code{folds}, \code{repeats}}{Folds of clusters, and splits into them; 5 of each by
      default. \code{fold_column} gives the folds instead.}
    \item{\code{propensity_column}}{Known treatment probabilities.}
    \item{\code{clip}}{How far fitted probabilities are kept from 0 and 1; 0.001 by default.}
    \item{\code{dependence}}{A cluster intercept in treatment: \code{"auto"}, \code{"none"} or
      \code{"intercept"}.}
    \item{\code{estimator}}{\code{"efficient"}, \code{"ipw"}, or \code{"regression"} for slopes.}
    \item{\code{subsample}}{The paper's approximation from so many draws, in place of exact sums.}
    \item{\code{level}}{The confidence level; 0.95 by default.}
    \item{\code{seed}, \code{threads}}{The same seed gives the same result with any number of
      threads. R's own seed plays no part.}
  }
}
\section{Surveys}{
  \describe{
    \item{\code{weights}, \code{strata}, \code{psu}}{The columns of a survey's design.}
    \item{\code{average}}{What counts equally: \code{"clusters"}, or \code{"units"}, the default
      with weights.}
    \item{\code{by}}{A column for each level of which every estimate is repeated.}
    \item{\code{ratios}}{\code{TRUE} to give effects as ratios and odds ratios too.}
    \item{\code{benchmark}}{Covariates to leave out in a refit, as a yardstick for hidden confounding.}
  }
}
\section{Slopes}{
  \describe{
    \item{\code{exposure}}{The neighbours' \code{"share"} treated, their \code{"count"}, whether
      \code{"any"} is, or \code{"none"}.}
    \item{\code{neighbour_weights}}{A column by which each neighbour counts.}
    \item{\code{exposure_column}}{Exposures that you have computed.}
    \item{\code{adjust}}{\code{"plain"} for the covariates' lines alone, as in \code{lm}.}
    \item{\code{control}}{Of a treatment with several levels, the one to compare with.}
    \item{\code{dose}}{\code{TRUE} if a treatment of a few whole numbers is an amount.}
  }
}
\section{Trials}{
  \describe{
    \item{\code{assigned_by}, \code{redraws}, \code{draws}}{What a lottery assigned as wholes, how
      often to draw it again, and a data frame or file of its own redrawn assignments. With no
      \code{arm}, \code{assignment} says how the lottery drew within the blocks in \code{strata}.}
    \item{\code{arm}}{The column with the arm that each cluster was randomised to.
      \code{strata} then names the blocks.}
    \item{\code{assignment}}{\code{"fixed"} if a fixed number was treated in each cluster,
      \code{"bernoulli"} if by coin flips, or \code{"auto"} to judge by the counts.}
    \item{\code{received}}{The treatment taken, for the compliers' effect.}
  }
}
\section{Networks}{
  \describe{
    \item{\code{id}, \code{links}}{The units' ids, and who affects whom: a data frame or file
      with an edge list or nominations, an adjacency matrix, a list of pairs, \pkg{spdep}'s neighbours,
      or an \pkg{igraph} graph. Name its units by their ids.}
    \item{\code{link_columns}, \code{link_layout}}{The links' columns and their layout, where two
      readings are possible. Units that are only numbered are \code{"ids"}, or \code{"positions"} of
      the data's rows. With no \code{links}, the data's own columns of neighbours.}
    \item{\code{undirected}, \code{directed}}{\code{TRUE} if every link also runs the other way,
      or if none does unless it is listed.}
    \item{\code{coordinates}, \code{radius}}{The columns of latitude and longitude, and the metres
      within which units are neighbours. Several radii give the spillover by ring.}
    \item{\code{planar}, \code{map}}{\code{TRUE} if the coordinates are x and y; and to draw a map.}
    \item{\code{link_weights}, \code{link_distance}}{The links' columns of weights and distances.}
    \item{\code{connected}, \code{dependence_range}}{\code{TRUE} for one network or map, with no
      independent clusters; and how far its units depend on each other.}
  }
}
\section{Panels}{
  \describe{
    \item{\code{period}}{The period of each row. It asks for difference in differences, in place of a
      policy: of the units in \code{id}, or else of the clusters.}
    \item{\code{first_treated}}{The period of first treatment, in place of \code{treatment}.}
    \item{\code{since_bins}}{The lower edges of bins that pool the event study.}
    \item{\code{distance}}{The distance to the nearest treated unit, for \code{radius}.}
    \item{\code{comparison}, \code{baseline}}{\code{"never"} for controls that are never exposed;
      \code{"mean"} for changes from the mean of the periods before exposure.}
  }
}
\section{Times to an event}{
  \describe{
    \item{\code{time}}{The time to the event or to censoring. The outcome then marks the event.}
    \item{\code{time_unit}}{The unit of the times, unless they are a \code{difftime}.}
    \item{\code{horizon}}{The times by which risks are estimated. A \code{difftime} is converted.}
    \item{\code{competing}}{The outcome's levels that rule the event out. The risk is then the
      cumulative incidence.}
    \item{\code{restricted_mean}}{\code{TRUE} for the event-free time in place of the risk.}
  }
}
\value{
  A data frame of class \code{spillover}, with a row for each policy value and estimand; see
  \link{spillover-methods}. Any part of it is a plain data frame. Its attributes
  \code{diagnostics}, \code{curve_tests}, \code{warnings}, \code{notices}, \code{settings} and
  \code{data} hold the rest of the result, as do \code{survey}, \code{group_differences},
  \code{trial}, \code{network} and \code{survival} where they apply.

  Warnings have the class \code{spillover_warning} and a \code{code}; errors have the class
  \code{spillover_error}.
}
\references{
  Chanhwa Lee, Donglin Zeng and Michael G. Hudgens, "Efficient Nonparametric Estimation of
  Stochastic Policy Effects with Clustered Interference".
}
\examples{
if (nzchar(spillover_tool())) {
  units <- spillover_simulate(clusters = 200)
  spillover(units, "cluster", "A", "Y", "cips:0.5,2", covariates = c("X1", "X2", "C"),
            repeats = 1, threads = 2)
}
}
