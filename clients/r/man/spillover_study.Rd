\name{spillover_study}
\alias{spillover_study}
\alias{spillover_simulate}
\title{Simulation, for power and for checking}
\description{Draws one data set from a design, or analyses many and scores them against the truth.}
\usage{
spillover_simulate(design = "paper", clusters = NULL, sizes = NULL, seed = NULL,
                   links = NULL, executable = NULL)
spillover_study(design = "paper", policy = NULL, ..., progress = NULL, executable = NULL)
}
\arguments{
  \item{design}{\code{"paper"}, \code{"paper-correlated"}, \code{"paper-survival"}, or a TOML file.}
  \item{clusters, sizes}{The number of clusters and their sizes, in place of the design's.}
  \item{seed}{The same seed gives the same data.}
  \item{links}{A new file for the links of a design with a network.}
  \item{policy, progress, executable}{As for \code{\link{spillover}}.}
  \item{...}{\code{clusters} (several give a power curve), \code{sizes}, \code{replicates},
    \code{out}, and the analysis's own options.}
}
\value{
  A data frame: of units, or of each estimand's \code{truth}, \code{bias}, \code{rmse},
  \code{coverage} and \code{power}.
}
\examples{
if (nzchar(spillover_tool())) {
  scores <- spillover_study(policy = "cips:2", clusters = c(100, 200), sizes = 4, replicates = 10,
                            learners = "glm", repeats = 1, threads = 2)
  subset(scores, estimand == "overall" & parameter == 2, c(clusters, truth, power))
}
}
