\name{spillover_tool}
\alias{spillover_tool}
\title{Where the command-line tool is}
\description{
  The tool does all the computing. It is the one that the environment variable \env{SPILLOVER}
  names, or else the one that a binary package carries, or else the one on the path.
}
\usage{spillover_tool()}
\value{The tool's path, or \code{""} if there is none.}
\examples{spillover_tool()}
