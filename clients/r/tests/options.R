# Every option gives the command's own result, and is in the help. The cases are shared with Python.
library(spillover)
checkout <- Sys.getenv("SPILLOVER_CHECKOUT")
if (!nzchar(checkout)) {
  cat("Skipped: SPILLOVER_CHECKOUT must name a clone, which has the data\n")
  quit()
}
cases <- jsonlite::read_json(file.path(checkout, "clients", "cases.json"))
grDevices::pdf(NULL)
setwd(file.path(checkout, "tests", "reference"))
units <- read.csv("reach-data.csv")
tool <- function(...) processx::run(spillover_tool(), c(...))$stdout

for (case in cases) {
  treatment <- if (is.null(case$options$first_treated)) "A"
  expected <- read.csv(colClasses = c(parameter = "numeric"), text = tool(
    "estimate", "reach-data.csv", "--cluster=cluster", sprintf("--treatment=%s", treatment),
    "--outcome=Y", "--format=csv", strsplit(case$command, " ")[[1]]
  ))
  arguments <- c(list(units, "cluster", treatment, "Y"), lapply(case$options, unlist))
  result <- suppressWarnings(do.call(spillover, arguments))
  numbers <- c("parameter", "estimate", "std_error", "conf_low", "band_high")
  stopifnot(
    isTRUE(all.equal(result[numbers], expected[numbers], tolerance = 1e-12)),
    length(capture.output(result)) > 5, "# Methods" %in% summary(result),
    !anyDuplicated(names(coef(result))), nrow(plot(result)) > 0
  )
}

help <- strsplit(tool("estimate", "--help"), "\n")[[1]]
flags <- gsub("-", "_", sub("^  --([a-z-]+).*", "\\1", grep("^  --", help, value = TRUE)))
formal <- c("cluster", "treatment", "outcome", "out")
options <- setdiff(flags, c(formal, "sheet", "decimal", "encoding", "shard", "format",
                            "no_report"))
tested <- unlist(lapply(cases, function(case) names(case$options)))
page <- readLines(file.path(checkout, "clients", "r", "man", "spillover.Rd"))
is_documented <- function(name) any(grepl(sprintf("\\code{%s}", name), page, fixed = TRUE))
stopifnot(setequal(options, tested), vapply(setdiff(options, "policy"), is_documented, logical(1)))

for (version in 1:7) {
  saved <- file.path(checkout, "tests", "saved", version)
  run <- suppressWarnings(read_spillover(file.path(saved, "run")))
  stopifnot(
    isTRUE(all.equal(run$conf_low, read.csv(file.path(saved, "run", "estimates.csv"))$conf_low)),
    length(capture.output(run)) > 5, "# Methods" %in% summary(run), nrow(confint(run)) > 0,
    "coverage" %in% names(read_spillover(file.path(saved, "study")))
  )
}
