# Data and places in the forms that R keeps them in.

# A path stays as it is, for the tool to read.
as_units <- function(data, others) {
  if (any(vapply(c(list(data), others), inherits, logical(1), "formula"))) {
    fail(paste("spillover() takes names and not a formula. For y ~ a + x, write",
               "spillover(data, cluster = \"village\", treatment = \"a\", outcome = \"y\",",
               "covariates = \"x\")."))
  }
  if (is.data.frame(data) || (is.character(data) && length(data) == 1)) {
    return(data)
  }
  if (!is.list(data) && !is.matrix(data) && !inherits(data, "ArrowTabular")) {
    fail("data must be a data frame, a list of columns, an Arrow table or the path of a file.")
  }
  as.data.frame(data, optional = TRUE)
}

# With a radius and nothing else to measure by, the places are an sf object's own.
with_geometry <- function(options, data) {
  others <- c("coordinates", "links", "distance")
  if (!inherits(data, "sf") || is.null(options[["radius"]]) || length(unlist(options[others]))) {
    return(options)
  }
  if (!inherits(sf::st_geometry(data), "sfc_POINT")) {
    fail("A radius needs points. Give sf::st_centroid(data), or spdep::poly2nb(data) as links.")
  }
  options[["coordinates"]] <- attr(data, "sf_column")
  options
}

# The tool reads the unit and the projection from the coordinate system.
as_points <- function(points) {
  places <- vapply(unclass(points), function(point) as.numeric(point)[1:2], numeric(2))
  system <- attr(points, "crs")[["wkt"]]
  list(type = "point", system = if (length(system) == 1 && !is.na(system)) system,
       text = ifelse(is.na(places[1, ]), "", sprintf("%.17g %.17g", places[1, ], places[2, ])))
}
