# The data frame of a run's estimates. It carries the saved run, so it needs no folder.

# The columns that tell apart the rows of one policy value and estimand.
facets <- c("group", "horizon", "ring", "since", "term", "outcome")

as_estimates <- function(result, folder, executable) {
  estimates <- flat(result$estimates)
  # Every other member of the JSON is an attribute, so a new design's summary needs no word here.
  estimates <- with_parts(estimates, result, setdiff(names(result), c(
    "format_version", "version", "command", "policies", "estimates", "estimates_sha256", "outcomes"
  )))
  files <- c("result.json", "influence.bin")
  attr(estimates, "saved") <- list(
    files = structure(lapply(file.path(folder, files), read_bytes), names = files),
    executable = executable, rows = nrow(estimates), columns = names(estimates),
    cells = c(estimates),
    observed = min((result[["outcomes"]] %or% result)$data$observed_outcomes)
  )
  class(estimates) <- c("spillover", "data.frame")
  estimates
}

with_parts <- function(rows, result, parts) {
  for (part in parts) {
    attr(rows, part) <- result[[part]]
  }
  rows
}

flat <- function(rows) {
  rows$policy <- as.character(rows$policy)
  numbers <- c("parameter", "share_treated", "effective_clusters", "mean_weight", "largest_share")
  rows[numbers] <- lapply(rows[numbers], as.numeric)
  rows$doubts <- vapply(rows$doubts, paste, "", collapse = ";")
  robustness <- rows$robustness
  rows$robustness <- NULL
  if (is.data.frame(robustness)) {
    rows$robustness_value <- robustness$value
    rows$robustness_interval_value <- robustness$interval_value
  }
  rows
}

as.data.frame.spillover <- function(x, ...) {
  as.data.frame(structure(x, class = "data.frame", saved = NULL), ...)
}

`[.spillover` <- function(x, ...) {
  part <- NextMethod()
  if (inherits(part, "spillover")) as.data.frame(part) else part
}

# rbind() and dplyr keep the class and attributes of a frame whose rows they change.
is_whole <- function(x) {
  saved <- attr(x, "saved")
  inherits(x, "spillover") && identical(nrow(x), saved$rows) && all(saved$columns %in% names(x))
}

# Once a cell is changed, the saved run no longer speaks for the frame.
is_as_saved <- function(x) {
  is_whole(x) && identical(c(x), attr(x, "saved")$cells)
}

require_whole <- function(x) {
  if (!is_whole(x)) {
    fail("This needs a whole result of spillover() or read_spillover(), not a part or a join.")
  }
}

new_folder <- function() {
  folder <- tempfile("spillover")
  dir.create(folder)
  folder
}

with_saved <- function(x, action) {
  require_whole(x)
  saved <- attr(x, "saved")
  folder <- new_folder()
  on.exit(unlink(folder, recursive = TRUE))
  Map(writeBin, saved$files, file.path(folder, names(saved$files)))
  action(folder, saved$executable)
}

# A policy against itself has no spillover, and its total effect is the direct one.
is_informative <- function(rows) {
  is.na(rows$reference) | rows$reference != rows$parameter
}

informative <- function(rows) {
  rows[is_informative(rows), ]
}

# Such as "group rural, horizon 90", from those of the keys that a row has.
row_labels <- function(rows, keys) {
  labels <- character(nrow(rows))
  for (key in intersect(keys, names(rows))) {
    known <- !is.na(rows[[key]])
    separator <- ifelse(nzchar(labels[known]), ", ", "")
    labels[known] <- paste0(labels[known], separator, key, " ", rows[[key]][known])
  }
  labels
}
