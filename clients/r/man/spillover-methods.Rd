\name{spillover-methods}
\alias{spillover-methods}
\alias{print.spillover}
\alias{summary.spillover}
\alias{plot.spillover}
\alias{coef.spillover}
\alias{confint.spillover}
\alias{nobs.spillover}
\alias{vcov.spillover}
\alias{tidy.spillover}
\alias{glance.spillover}
\alias{spillover_contrast}
\alias{spillover_report}
\alias{spillover_table}
\alias{read_spillover}
\title{Working with a result}
\description{
  A result carries its whole run, so none of these refits, and all work after \code{saveRDS}.
}
\usage{
\method{print}{spillover}(x, ...)
\method{summary}{spillover}(object, ...)
\method{plot}{spillover}(x, estimand = NULL, policy = unique(x$policy),
  along = c("parameter", "horizon", "ring", "since"), ...)
\method{coef}{spillover}(object, ...)
\method{confint}{spillover}(object, parm, level = NULL, ...)
\method{vcov}{spillover}(object, ...)
\method{nobs}{spillover}(object, ...)
spillover_contrast(x, policy, reference)
spillover_report(x, file = tempfile("report", fileext = ".html"), browse = interactive())
spillover_table(x, format = c("markdown", "latex"))
read_spillover(folder, executable = NULL)
}
\arguments{
  \item{x, object}{A result of \code{\link{spillover}} or \code{read_spillover}.}
  \item{estimand}{The estimands to draw.}
  \item{policy}{For a plot, the policies to draw. For a contrast, one of the run's policy values,
    such as \code{"cips:2"}.}
  \item{along}{What the horizontal axis shows.}
  \item{parm}{Estimands, terms or row numbers; all by default.}
  \item{level}{The run's own confidence level by default. Another rescales the intervals by the t quantiles.}
  \item{reference}{The policy value to compare with.}
  \item{file}{Where to write the HTML report.}
  \item{format}{The markup of the tables.}
  \item{browse}{Whether to open it.}
  \item{folder}{A run or study saved with \code{out}, by this or any earlier version.}
  \item{executable}{The tool's name or path, in place of \code{\link{spillover_tool}()}.}
  \item{...}{For a plot, graphical parameters of each panel.}
}
\value{
  \code{summary} gives the report's findings, warnings, assumptions and methods, in words.
  \code{plot} gives the rows that it drew, and \code{spillover_report} its file, invisibly.
  \code{spillover_contrast} gives a data frame of spillover, overall and total effects.
  \code{spillover_table} gives the text of tables for a paper, for \code{cat} or \code{writeLines}.

  With \pkg{broom} or \pkg{generics}, \code{tidy} gives \code{term}, \code{estimate},
  \code{std.error}, \code{statistic}, \code{df}, \code{p.value}, \code{conf.low} and \code{conf.high} beside the
  policy, whether it is \code{supported} and its \code{doubts}; and
  \code{glance} gives \code{nobs},
  \code{n.clusters}, \code{conf.level}, \code{min.effective.clusters} and \code{n.warnings}.
  \code{tidy} takes \code{conf.level}, and \code{exponentiate} for an outcome on the log scale,
  which leaves \code{std.error} as it is. \code{nobs} counts the units that have the outcome.
  \code{coef}, \code{vcov} and \code{confint} are named by \code{term}. Like \code{print}, these leave out the
  rows that compare a policy value with itself.
}
\examples{
if (nzchar(spillover_tool())) {
  result <- spillover(spillover_simulate(clusters = 200), "cluster", "A", "Y", "cips:0.5..2/5",
                      covariates = c("X1", "X2", "C"), repeats = 1, threads = 2)
  plot(result)
  print(confint(result, "direct"))
  spillover_contrast(result, "cips:2", "cips:0.5")
}
}
