spillover <- function(data, cluster = NULL, treatment, outcome, policy = NULL, ...,
                      executable = Sys.getenv("SPILLOVER", "spillover")) {
  stopifnot(is.data.frame(data))
  if (!nzchar(Sys.which(executable))) {
    fail(sprintf("Cannot find '%s'. Install it, or give its path as executable=.", executable))
  }
  options <- list(cluster = cluster, treatment = treatment, outcome = outcome, policy = policy, ...)
  if (!all(nzchar(names(options)))) {
    fail("Every option needs a name, as in covariates = c(\"age\", \"urban\").")
  }
  covariates <- unlist(options[endsWith(names(options), "covariates")])
  factors <- intersect(covariates, names(data)[vapply(data, is.factor, logical(1))])
  options$categorical <- union(options$categorical, factors)

  files <- tempfile(c("data", "result", "messages", "links"))
  on.exit(unlink(files))
  if (is.data.frame(options[["links"]])) {
    write_data(options[["links"]], files[4])
    options[["links"]] <- files[4]
  }
  write_data(data, files[1])
  arguments <- c("estimate", "-", "--format", "json", "--decimal", ".",
                 unlist(Map(as_arguments, names(options), options), use.names = FALSE))
  status <- system2(executable, shQuote(utf8_bytes(arguments)),
                    stdin = files[1], stdout = files[2], stderr = files[3])
  if (status != 0) {
    fail(sub("^error: ", "", paste(readLines(files[3], encoding = "UTF-8"), collapse = "\n")))
  }
  as_estimates(jsonlite::fromJSON(files[2]))
}

fail <- function(text) {
  stop(errorCondition(text, class = "spillover_error"))
}

as_arguments <- function(name, value) {
  if (is.null(value) || (name == "categorical" && length(value) == 0)) {
    return(NULL)
  }
  flag <- paste0("--", gsub("_", "-", name))
  if (name %in% c("ratios", "undirected", "restricted_mean") && is.logical(value)) {
    return(if (isTRUE(value)) flag)
  }
  text <- as_texts(name, value)
  unlist(lapply(text, function(one) if (nzchar(one)) paste0(flag, "=", one) else c(flag, "")))
}

as_texts <- function(name, value) {
  text <- if (is.numeric(value)) format(value, digits = 15, scientific = FALSE, trim = TRUE,
                                        decimal.mark = ".") else as.character(value)
  lists <- c("cluster", "categorical", "na", "cluster_features", "benchmark", "coordinates")
  if (name %in% lists || grepl("covariates$|learners$", name)) {
    is_names <- !grepl("learners$|features$", name)
    text <- paste(ifelse(is_names & grepl(",", text), sprintf("[%s]", text), text), collapse = ",")
  }
  if (name == "define" && !is.null(names(value))) {
    text <- ifelse(nzchar(names(value)), paste0(names(value), "=", text), text)
  }
  text
}

as_estimates <- function(result) {
  for (text in result$notices$message) {
    message(text)
  }
  for (i in seq_along(result$warnings$code)) {
    warning(warningCondition(result$warnings$message[i], code = result$warnings$code[i],
                             class = "spillover_warning"))
  }
  support <- result$diagnostics$policies
  each_row <- match(point_keys(result$estimates), point_keys(support))
  columns <- c("share_treated", "effective_clusters", "mean_weight", "largest_share")
  estimates <- cbind(flat(result$estimates), support[each_row, columns], row.names = NULL)
  for (part in c("diagnostics", "curve_tests", "warnings", "notices", "settings", "data",
                 "survey", "group_differences", "trial", "network", "survival")) {
    attr(estimates, part) <- result[[part]]
  }
  estimates
}

point_keys <- function(rows) {
  keys <- rows[intersect(c("policy", "parameter", "group", "horizon"), names(rows))]
  exact <- function(key) if (is.numeric(key)) sprintf("%.17g", key) else paste(is.na(key), key)
  do.call(paste, c(lapply(keys, exact), sep = "\r"))
}

flat <- function(rows) {
  robustness <- rows$robustness
  rows$robustness <- NULL
  if (is.data.frame(robustness)) {
    rows$robustness_value <- robustness$value
    rows$robustness_interval_value <- robustness$interval_value
  }
  rows
}
