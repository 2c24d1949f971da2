# Links, durations and factors, as a session holds them.
inputs <- file.path(Sys.getenv("SPILLOVER_CHECKOUT"), "tests", "field", "inputs")
if (!dir.exists(inputs) || !requireNamespace("igraph", quietly = TRUE)) {
  cat("Skipped: needs igraph, and SPILLOVER_CHECKOUT to name a clone\n")
  quit()
}
read_input <- function(name, ...) read.csv(file.path(inputs, name), ...)
run <- function(data, cluster, outcome, ...) {
  spillover::spillover(data, cluster, "a", outcome, "typeb:0.4,0.6", covariates = "x",
                       learners = "glm", repeats = 1, ...)
}

units <- read_input("links-row-names.csv")
edges <- read_input("links-row-names.links.csv", row.names = 1)
estimates <- function(links, ...) run(units, "village", "y", id = "id", links = links, ...)$estimate
ties <- matrix(0, nrow(units), nrow(units))
ties[as.matrix(edges)] <- 1
named <- structure(ties, dimnames = list(units$id, units$id))[rev(units$id), ]
forms <- list(ties, named, Matrix::Matrix(ties, sparse = TRUE), as.matrix(edges),
              igraph::graph_from_data_frame(edges), igraph::graph_from_adjacency_matrix(ties))
for (form in forms) {
  stopifnot(identical(estimates(form), estimates(edges)))
}
stopifnot(identical(estimates(igraph::graph_from_data_frame(edges, directed = FALSE)),
                    estimates(edges, undirected = TRUE)))

cohort <- read_input("duration-units.csv")
cohort$time <- as.POSIXct(cohort$end, tz = "UTC") - as.POSIXct(cohort$start, tz = "UTC")
cohort$days <- as.numeric(cohort$time, units = "days")
converted <- run(cohort, "hh", "died", time = "time", horizon = as.difftime(12, units = "weeks"))
early <- tryCatch(run(cohort, "hh", "died", time = "time", horizon = 180), warning = identity)
stopifnot(
  all.equal(converted$estimate, run(cohort, "hh", "died", time = "days", horizon = 84)$estimate),
  any(grepl("2016 hours", unclass(summary(converted)))),
  grepl("taken in hours", conditionMessage(early))
)

survey <- read_input("factor-order.csv")
order <- sort(unique(survey$wealth), decreasing = TRUE)
survey$wealth <- factor(survey$wealth, order)
stopifnot(identical(unique(run(survey, "ea", "y", by = "wealth")$group), c(NA, order)))
