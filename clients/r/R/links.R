# Matrices and graphs as the edge lists that the tool reads.

with_link_frame <- function(options, data) {
  links <- options[["links"]]
  ids <- if (is.data.frame(data)) data[[c(options[["id"]], "")[1]]]
  if (inherits(links, "igraph")) {
    options[["links"]] <- graph_links(links, ids, options[["id"]], options[["link_weights"]])
    options[["undirected"]] <- isTRUE(options[["undirected"]]) || !igraph::is_directed(links)
  } else if (inherits(links, "nb")) {
    options[["links"]] <- neighbour_links(links, ids, rownames(data))
  } else if (!is.null(links)) {
    options[["links"]] <- plain_links(links, ids)
  }
  options
}

# A file's name and an edge list stay as they are.
plain_links <- function(links, ids) {
  if (is.list(links) && is.null(oldClass(links))) {
    listed_links(links)
  } else if (is.matrix(links) && nrow(links) != ncol(links)) {
    as.data.frame(links)
  } else if (is.matrix(links) || inherits(links, "Matrix")) {
    matrix_links(links, ids)
  } else if (is_square_frame(links)) {
    matrix_links(as.matrix(links), ids)
  } else {
    links
  }
}

is_square_frame <- function(links) {
  is.data.frame(links) && nrow(links) == ncol(links) && .row_names_info(links) > 0
}

graph_links <- function(graph, ids, id, weights) {
  ends <- igraph::as_edgelist(graph, names = FALSE)
  vertices <- igraph::vertex_attr(graph)
  units <- vertices[["name"]] %or% vertices[[id %or% "id"]] %or% seq_len(igraph::vcount(graph))
  if (!any(c("name", id) %in% names(vertices)) && !setequal(units, ids)) {
    fail(paste("The graph's vertices have no names, and their numbers are not the data's ids.",
               "Name them, as in igraph::V(graph)$name <- ids."))
  }
  if (igraph::is_directed(graph)) {
    message("An arrow from A to B is read as A naming B, so that B's treatment affects A.")
  }
  weights <- weights %or% "weight"
  links <- edge_frame(units[ends[, 1]], units[ends[, 2]], NULL)
  links[[weights]] <- igraph::edge_attr(graph, weights)
  links
}

# spdep names regions by the rows that it was given, unless it was given ids.
neighbour_links <- function(links, ids, rows) {
  neighbours <- if (inherits(links, "listw")) links$neighbours else links
  regions <- as.character(attr(neighbours, "region.id"))
  is_numbered <- identical(regions, as.character(seq_along(regions)))
  if (setequal(regions, rows) && (is_numbered || !setequal(regions, ids))) {
    regions <- ids[match(regions, rows)]
  }
  if (length(regions) == 0) {
    fail("Neighbours from spdep need the column of the units' ids. Give it as id.")
  }
  neighbours <- lapply(neighbours, setdiff, 0)
  weights <- if (inherits(links, "listw")) unlist(links$weights)
  edge_frame(rep(regions, lengths(neighbours)), regions[unlist(neighbours)], weights)
}

# Pairs, or each unit's neighbours under its name.
listed_links <- function(links) {
  if (is.null(names(links))) {
    return(as.data.frame(do.call(rbind, links)))
  }
  edge_frame(rep(names(links), lengths(links)), unlist(links, use.names = FALSE), NULL)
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
