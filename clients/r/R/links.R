# Matrices and graphs as the edge lists that the tool reads.

with_link_frame <- function(options, data) {
  links <- options[["links"]]
  ids <- data[[c(options[["id"]], "")[1]]]
  if (inherits(links, "igraph")) {
    options[["links"]] <- graph_links(links, ids)
    options[["undirected"]] <- isTRUE(options[["undirected"]]) || !igraph::is_directed(links)
  } else if (is.matrix(links) && nrow(links) != ncol(links)) {
    options[["links"]] <- as.data.frame(links)
  } else if (is.matrix(links) || inherits(links, "Matrix")) {
    options[["links"]] <- matrix_links(links, ids)
  } else if (is.data.frame(links) && nrow(links) == ncol(links) && .row_names_info(links) > 0) {
    options[["links"]] <- matrix_links(as.matrix(links), ids)
  }
  options
}

graph_links <- function(graph, ids) {
  ends <- igraph::as_edgelist(graph, names = FALSE)
  units <- igraph::vertex_attr(graph, "name") %or% in_data_order(igraph::vcount(graph), ids)
  edge_frame(units[ends[, 1]], units[ends[, 2]], igraph::edge_attr(graph, "weight"))
}

matrix_links <- function(ties, ids) {
  find <- if (is.matrix(ties)) which else Matrix::which
  cells <- find(ties != 0, arr.ind = TRUE)
  rows <- rownames(ties) %or% colnames(ties) %or% in_data_order(nrow(ties), ids)
  # data.frame() puts an X before a name that is a number.
  is_respelled <- identical(colnames(ties), make.names(rows))
  columns <- if (is_respelled) rows else colnames(ties) %or% rows
  edge_frame(rows[cells[, 1]], columns[cells[, 2]], as.numeric(ties[cells]))
}

in_data_order <- function(count, ids) {
  if (count != length(ids)) {
    fail(sprintf(paste("The links have %d units with no names, and the data have %d ids.",
                       "Name the units, and give the column of their names as id."),
                 count, length(ids)))
  }
  ids
}

edge_frame <- function(units, neighbours, weights) {
  links <- data.frame(ego = units, alter = neighbours)
  links$weight <- weights
  links
}
