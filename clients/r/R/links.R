# Matrices, graphs and lists of neighbours as the edge lists that the tool reads.

with_link_frame <- function(options, data) {
  links <- options[["links"]]
  graph <- as_graph(links, options, data)
  if (is.null(graph)) {
    options[["links"]] <- if (is.matrix(links)) as.data.frame(links) else as_edge_list(links)
    return(options)
  }
  options[["links"]] <- edge_frame(graph, data, options)
  # What the user gave outranks what the object says.
  said <- graph$says[setdiff(names(graph$says), names(options))]
  if (isTRUE(options[["undirected"]])) {
    said$directed <- NULL
  }
  c(options, said)
}

# A graph has a count of units, any labels of them, and the places of each link's two ends. It is
# NULL for a file's name and for an edge list.
as_graph <- function(links, options, data) {
  if (inherits(links, "igraph")) {
    of_igraph(links, options[["id"]] %or% "id", options[["link_weights"]] %or% "weight")
  } else if (inherits(links, c("nb", "sgbp"))) {
    of_spdep(links, is.null(options[["period"]]))
  } else if (inherits(links, "dist")) {
    of_distances(as.matrix(links))
  } else if (is_square(links)) {
    of_matrix(if (is.data.frame(links)) as.matrix(links) else links)
  } else if (is_bare_list(links)) {
    of_list(links, data, options[["link_layout"]])
  }
}

is_bare_list <- function(links) {
  is.list(links) && is.null(oldClass(links))
}

is_square <- function(links) {
  has_rows <- is.data.frame(links) && .row_names_info(links) > 0
  inherits(links, "Matrix") || ((is.matrix(links) || has_rows) && nrow(links) == ncol(links))
}

# Pairs, or each unit's neighbours under its id.
as_edge_list <- function(links) {
  if (!is_bare_list(links)) {
    links
  } else if (is.null(names(links))) {
    as.data.frame(do.call(rbind, links))
  } else {
    data.frame(ego = rep(names(links), lengths(links)), alter = unlist(links, use.names = FALSE))
  }
}

of_igraph <- function(graph, id, weights) {
  ends <- igraph::as_edgelist(graph, names = FALSE)
  vertices <- igraph::vertex_attr(graph)
  is_directed <- igraph::is_directed(graph)
  if (is_directed) {
    message("An arrow from A to B is read as A naming B, so that B's treatment affects A.")
  }
  list(count = igraph::vcount(graph), labels = vertices[[id]] %or% vertices[["name"]],
       are_ids = id %in% names(vertices), from = ends[, 1], to = ends[, 2],
       values = structure(list(igraph::edge_attr(graph, weights)), names = weights),
       says = if (is_directed) list(directed = TRUE) else list(undirected = TRUE))
}

of_spdep <- function(links, takes_weights) {
  neighbours <- if (inherits(links, "listw")) links$neighbours else links
  graph <- of_positions(lapply(unclass(neighbours), setdiff, 0), attr(neighbours, "region.id"))
  weights <- if (inherits(links, "listw")) links$weights
  graph$values <- list(weight = unlist(weights))
  # Weights that are equal within each unit's neighbours leave its share as it is.
  if (takes_weights && any(lengths(lapply(weights, unique)) > 1)) {
    graph$says <- list(link_weights = "weight")
  }
  graph
}

of_positions <- function(neighbours, labels) {
  list(count = length(neighbours), labels = labels,
       from = rep(seq_along(neighbours), lengths(neighbours)),
       to = unlist(lapply(neighbours, as.integer), use.names = FALSE))
}

# igraph's lists hold positions, and so does any list with no names that is not one of pairs.
of_list <- function(links, data, layout) {
  if (all(vapply(links, inherits, logical(1), "igraph.vs"))) {
    return(of_positions(links, names(links)))
  }
  if (any(!is.null(names(links)), identical(layout, "list"), !is.numeric(unlist(links)))) {
    return(NULL)
  }
  are_pairs <- isTRUE(unique(lengths(links)) %in% 2:3)
  if (are_pairs && !identical(length(links), nrow(data))) {
    return(NULL)
  }
  if (are_pairs && is.null(layout)) {
    fail(paste("The links may be pairs of ids, or each row's neighbours by their positions.",
               "Give link_layout = \"list\" for pairs, or \"positions\"."))
  }
  of_positions(links, NULL)
}

of_matrix <- function(ties, is_link = ties != 0) {
  find <- if (is.matrix(ties)) which else Matrix::which
  cells <- find(is_link, arr.ind = TRUE)
  rows <- rownames(ties) %or% colnames(ties) %or% seq_len(nrow(ties))
  # data.frame() puts an X before a name that is a number.
  is_respelled <- identical(colnames(ties), make.names(rows))
  columns <- if (is_respelled) rows else colnames(ties) %or% rows
  labels <- union(rows, columns)
  list(count = length(labels), labels = labels, from = match(rows, labels)[cells[, 1]],
       to = match(columns, labels)[cells[, 2]], values = list(weight = as.numeric(ties[cells])))
}

of_distances <- function(distances) {
  graph <- of_matrix(distances, row(distances) != col(distances))
  names(graph$values) <- "distance"
  c(graph, list(says = list(link_distance = "distance")))
}

# Labels that only count the units may be ids or positions, and the tool asks which.
edge_frame <- function(graph, data, options) {
  layout <- options[["link_layout"]] %or% "auto"
  labels <- (if (layout != "positions") graph$labels) %or% seq_len(graph$count)
  numbers <- suppressWarnings(as.numeric(as.character(labels)))
  are_ids <- layout == "ids" || (isTRUE(graph$are_ids) && layout != "positions")
  is_counting <- numbers[1] %in% 0:1 && identical(numbers, numbers[1] + seq_along(numbers) - 1)
  if (!are_ids && layout != "positions" && has_row_names_among(data, labels)) {
    labels <- by_row_names(labels, is_counting, data, options[["id"]])
  }
  links <- list2DF(c(list(ego = labels[graph$from], alter = labels[graph$to]),
                     Filter(length, graph$values)))
  attr(links, "link_labels") <- list(units = graph$count,
                                     counts_from = if (is_counting && !are_ids) numbers[1])
  links
}

has_row_names_among <- function(data, labels) {
  is.data.frame(data) && all(rownames(data) %in% labels) &&
    !identical(rownames(data), as.character(seq_len(nrow(data))))
}

# spdep and dist name units by the rows of the frame that they were given, unless they got ids.
by_row_names <- function(labels, is_counting, data, id) {
  ids <- if (isTRUE(id %in% names(data))) data[[id]]
  ids <- if (is.numeric(ids) && is.null(oldClass(ids))) as_text(ids) else as.character(ids)
  if (length(ids) == 0 || identical(ids, rownames(data))) {
    return(labels)
  }
  if (is_counting || all(ids %in% labels)) {
    fail(paste(
      "The links' labels may be the data's ids, its row names or the positions of its rows, which",
      "differ. Give link_layout = \"ids\" if they are ids, or \"positions\" if the links' units",
      "are in the order of the rows as they now lie. If they are row names, make those a column,",
      "and give it as id with link_layout = \"ids\"."
    ))
  }
  rows <- match(labels, rownames(data))
  ifelse(is.na(rows), paste("row", labels), ids[rows])
}
