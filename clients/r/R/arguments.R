# Named arguments as the tool's options.

as_arguments <- function(options) {
  if (!all(nzchar(names(options)))) {
    fail("Every option needs a name, as in covariates = c(\"age\", \"urban\").")
  }
  unlist(Map(as_words, names(options), options), use.names = FALSE)
}

as_words <- function(name, value) {
  if (is.null(value) || (name == "categorical" && length(value) == 0)) {
    return(NULL)
  }
  flag <- paste0("--", gsub("_", "-", name))
  switches <- c("ratios", "undirected", "directed", "dose", "restricted_mean", "connected",
                "planar", "map")
  if (name %in% switches && is.logical(value)) {
    return(if (isTRUE(value)) flag)
  }
  text <- as_texts(name, value)
  unlist(lapply(text, function(one) if (nzchar(one)) paste0(flag, "=", one) else c(flag, "")))
}

as_texts <- function(name, value) {
  text <- if (name %in% c("na", "define")) with_names(value) else as_plain_texts(value)
  if (name %in% c("out", "links", "draws", "design")) {
    return(path.expand(text))
  }
  name_lists <- c("cluster", "categorical", "na", "benchmark", "coordinates", "competing",
                  "assigned_by", "exposure_column", if (length(text) > 1) "outcome")
  if (name %in% name_lists || grepl("(covariates|columns)$", name)) {
    return(paste(ifelse(grepl(",", text), sprintf("[%s]", text), text), collapse = ","))
  }
  if (grepl("^(cluster_features|clusters|sizes)$|learners$", name)) {
    return(paste(text, collapse = ","))
  }
  text
}

as_plain_texts <- function(value) {
  if (is.numeric(value)) as_decimals(value) else as.character(value)
}

# NAME=VALUE, for each value that has a name.
with_names <- function(value) {
  labels <- rep(names(value) %or% character(length(value)), lengths(value))
  text <- unlist(lapply(value, as_plain_texts), use.names = FALSE)
  paste0(labels, ifelse(nzchar(labels), "=", ""), text)
}

# One at a time, since format() would give them all the same number of decimals.
as_decimals <- function(numbers) {
  vapply(numbers, format, "", digits = 15, scientific = FALSE, decimal.mark = ".")
}
