# Objects that can mean two things are asked about, and the others give what they say.
files <- file.path(Sys.getenv("SPILLOVER_CHECKOUT"), "tests", "field", "files")
packages <- c("generics", "igraph", "spdep")
if (!dir.exists(files) || !all(vapply(packages, requireNamespace, logical(1), quietly = TRUE))) {
  cat("Skipped: needs generics, igraph and spdep, and SPILLOVER_CHECKOUT to name a clone\n")
  quit()
}
slopes <- function(data, outcome = "y", ...) {
  suppressWarnings(spillover::spillover(data, treatment = "a", outcome = outcome,
                                        estimator = "regression", ...))
}
linked <- function(data, links, ...) slopes(data, id = "id", links = links, connected = TRUE, ...)
same <- function(one, other) isTRUE(all.equal(one$estimate, other$estimate, tolerance = 1e-6))
is_asked <- function(call) {
  grepl("positions", tryCatch(class(call)[1], spillover_error = conditionMessage))
}

map <- read.csv(file.path(files, "map-arranged.csv"))
places <- as.matrix(map[c("x", "y0")])
near <- suppressWarnings(spdep::dnearneigh(places, 0, 400))
ties <- spdep::nb2mat(near, style = "B", zero.policy = TRUE)
right <- linked(map, file.path(files, "spdep-ids.gal"))
stopifnot(round(subset(right, estimand == "slope_neighbours")$estimate, 1) == 1.9)

numbered <- list(
  near, ties, 1 * (as.matrix(dist(places)) <= 400) - diag(nrow(map)),
  igraph::as_adj_list(igraph::graph_from_adjacency_matrix(unname(ties), "undirected")),
  lapply(unclass(near), setdiff, 0)
)
by_id <- map[order(map$id), ]
renumbered <- transform(subset(map, y > 0), id = seq_along(id))
rownames(renumbered) <- NULL
for (links in numbered) {
  stopifnot(
    is_asked(linked(map, links)), is_asked(linked(by_id, links)),
    is_asked(linked(subset(map, y > 0), links)), is_asked(linked(renumbered, links)),
    is_asked(linked(subset(map, y > 0), links, link_layout = "positions")),
    same(linked(map, links, link_layout = "positions"), right),
    same(linked(transform(map, id = seq_along(id)), links), right)
  )
}
stopifnot(same(linked(map, dist(places), radius = 400, link_layout = "positions"), right))

homes <- transform(map, id = paste0("home", id))
named <- suppressWarnings(spdep::dnearneigh(places, 0, 400, row.names = homes$id))
by_rows <- structure(named, region.id = paste0("r", seq_along(named)))
rownames(homes) <- attr(by_rows, "region.id")
sorted <- homes[order(homes$y), ]
stopifnot(same(linked(sorted, named), right), same(linked(sorted, by_rows), right))

graph <- igraph::graph_from_adjacency_matrix(unname(ties), "undirected")
stopifnot(same(linked(by_id, igraph::set_vertex_attr(graph, "id", value = map$id)), right))

closeness <- lapply(spdep::nbdists(named, places), function(metres) 1 / (50 + metres))
weights <- suppressWarnings(spdep::nb2listw(named, closeness, zero.policy = TRUE))
lagged <- spdep::lag.listw(weights, homes$a, zero.policy = TRUE)
stopifnot(all.equal(
  linked(homes, weights, adjust = "plain")$estimate[1:2],
  unname(coef(lm(y ~ a + lagged + I(spdep::card(named) == 0), homes))[2:3])
))

# At this latitude, a unit of Web Mercator is 0.61 metres.
points <- sf::st_as_sf(transform(map, x = x + 5e5, y0 = y0 + 58e5), coords = c("x", "y0"),
                       crs = 32633)
stopifnot(same(slopes(sf::st_transform(points, 3857), radius = 400),
               slopes(sf::st_transform(points, 4326), radius = 400)))

# The bits of neighbouring whole numbers, which as doubles are all but zero.
villages <- transform(map, village = id %% 60)
long <- villages
long$village <- structure(2^-700 * (1 + villages$village * 2^-52), class = "integer64")
stopifnot(!isNamespaceLoaded("bit64"),
          same(slopes(long, cluster = "village"), slopes(villages, cluster = "village")))

villages$later <- replace(villages$y, villages$village < 20, NA)
later <- slopes(villages, "later", cluster = "village")
stopifnot(
  nobs(later) == sum(!is.na(villages$later)),
  identical(generics::tidy(later, exponentiate = TRUE)$std.error, generics::tidy(later)$std.error)
)

effects <- function(outcome) {
  suppressWarnings(spillover::spillover(villages, "village", "a", outcome, "typeb:0.5",
                                        learners = "glm", repeats = 1, missing = "drop"))
}
both <- effects(c("y", "later"))
stopifnot(
  all.equal(subset(both, outcome == "later")$effective_clusters,
            effects("later")$effective_clusters),
  !isTRUE(all.equal(effects("y")$effective_clusters, effects("later")$effective_clusters))
)
