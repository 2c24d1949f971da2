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

sorted <- units[order(units$y), ]
unnamed <- igraph::graph_from_adjacency_matrix(ties)
calls <- 1 + edges$ego %% 2 + edges$alter %% 3
weighted <- igraph::graph_from_data_frame(cbind(edges, calls))
refusal <- function(call) tryCatch(call, spillover_error = conditionMessage)
stopifnot(
  identical(run(sorted, "village", "y", id = "id", links = unnamed, link_layout = "ids")$estimate,
            estimates(edges)),
  grepl("link-positions", refusal(estimates(igraph::add_vertices(unnamed, 1)))),
  grepl("B's treatment affects A", tryCatch(estimates(unnamed), message = conditionMessage)),
  !identical(estimates(weighted, link_weights = "calls"), estimates(edges)),
  identical(estimates(Map(c, edges$ego, edges$alter)), estimates(edges)),
  grepl("not a formula", refusal(spillover::spillover(y ~ a, units)))
)

slopes <- function(data, ...) {
  spillover::spillover(data, treatment = "a", outcome = "y", estimator = "regression", ...)
}
by_village <- slopes(units, cluster = "village")
stopifnot(
  all.equal(slopes(as.list(units), cluster = "village")$estimate, by_village$estimate),
  all.equal(slopes(file.path(inputs, "links-row-names.csv"), cluster = "village")$estimate,
            by_village$estimate),
  all.equal(unname(diag(vcov(by_village))), by_village$std_error^2), nobs(by_village) == nrow(units)
)

# Three in the afternoon in New York is eight in the evening in UTC.
units$seen <- as.POSIXct("2020-01-01 15:00", tz = "America/New_York") - 7200 * (units$x < 0)
stopifnot(nobs(slopes(units, cluster = "village", where = "seen > 18262 + 19/24")) ==
            sum(units$x >= 0))

if (requireNamespace("spdep", quietly = TRUE)) {
  units$east <- 5e5 + 400 * units$village + 300 * units$x
  units$north <- 4e6 + 30 * (units$id %% 10)
  expected <- slopes(units, cluster = "village", coordinates = c("east", "north"), planar = TRUE,
                     radius = 151)$estimate
  points <- sf::st_as_sf(units, coords = c("east", "north"), crs = 32633)
  feet <- sf::st_transform(points, "+proj=utm +zone=33 +datum=WGS84 +units=ft")
  near <- spdep::dnearneigh(points, 0, 151)
  shuffled <- points[order(points$y), ]
  found <- suppressWarnings(list(
    slopes(points, cluster = "village", radius = 151),
    slopes(feet, cluster = "village", radius = 151),
    slopes(shuffled, cluster = "village", id = "id", links = near, link_layout = "ids")
  ))
  stopifnot(vapply(found, function(one) isTRUE(all.equal(one$estimate, expected)), logical(1)))
}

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
