\name{spillover}
\alias{spillover}
\title{Policy effects under clustered interference}
\description{Runs \code{spillover estimate} on a data frame.}
\usage{
spillover(data, cluster = NULL, treatment, outcome, policy = NULL, ...,
          executable = Sys.getenv("SPILLOVER", "spillover"))
}
\arguments{
  \item{data}{A data frame with a row for each unit. Factors are read as categories.}
  \item{cluster, treatment, outcome}{Column names. Several for \code{cluster} form one key.}
  \item{policy}{One or more policies, such as \code{"cips:0.5..2"}. A trial, given by \code{arm}, needs none.}
  \item{...}{Other options of \code{spillover estimate}, with underscores for hyphens and vectors for lists.}
  \item{executable}{The tool's name or path.}
}
\value{
  A data frame of estimates, with each policy value's support. Its attributes \code{diagnostics},
  \code{curve_tests}, \code{warnings}, \code{notices}, \code{settings} and \code{data} hold the rest of the result.
  Warnings have the class \code{spillover_warning} and a \code{code}; errors have the class \code{spillover_error}.
}
\examples{
\dontrun{
spillover(households, "village", "wash", "healthy", "cips:0.5..2", covariates = c("size", "urban"))
}
}
