# The tool's commands as functions.

# `out` is named here because R would otherwise take it as short for `outcome`.
spillover <- function(data, cluster = NULL, treatment = NULL, outcome, policy = NULL, ...,
                      out = NULL, progress = NULL, executable = NULL) {
  data <- as_units(data, list(cluster, treatment))
  options <- list(cluster = cluster, treatment = treatment, outcome = outcome, policy = policy, ...)
  if (!is.null(options[["shard"]])) {
    fail("A shard has no estimates of its own. Run shards with the spillover command.")
  }

  scratch <- new_folder()
  on.exit(unlink(scratch, recursive = TRUE))
  options <- with_horizon_unit(with_link_frame(with_geometry(options, data), data))
  for (name in names(Filter(is.data.frame, options))) {
    write_data(options[[name]], file.path(scratch, paste0(name, ".csv")))
    options[[name]] <- file.path(scratch, paste0(name, ".csv"))
  }
  options[["out"]] <- if (is.null(out)) file.path(scratch, "run") else out
  if (is.null(out)) {
    options[["no_report"]] <- TRUE
  }
  input <- if (is.data.frame(data)) file.path(scratch, "data.csv")
  if (is.data.frame(data)) {
    write_data(data, input)
  }
  source <- if (is.data.frame(data)) "-" else path.expand(data)
  arguments <- c("estimate", source, as_arguments(options))
  result <- run_for_json(arguments, executable, input, progress)
  as_estimates(result, options[["out"]], executable)
}

read_spillover <- function(folder, executable = NULL) {
  result <- run_for_json(c("show", normalizePath(folder, mustWork = FALSE)), executable)
  if (is.null(result[["rows"]])) as_estimates(result, folder, executable) else as_scores(result)
}

spillover_contrast <- function(x, policy, reference) {
  result <- with_saved(x, function(folder, executable) {
    run_for_json(c("contrast", folder, policy, reference), executable)
  })
  with_parts(flat(result$estimates), result, c("reference_policy", "warnings"))
}

spillover_table <- function(x, format = c("markdown", "latex")) {
  format <- match.arg(format)
  paste(shown(x, "--format", format), collapse = "\n")
}

spillover_report <- function(x, file = tempfile("report", fileext = ".html"),
                             browse = interactive()) {
  with_saved(x, function(folder, executable) {
    run_tool(c("report", folder), executable)
    writeBin(read_bytes(file.path(folder, "report.html")), file)
  })
  if (browse) {
    utils::browseURL(normalizePath(file))
  }
  invisible(file)
}

spillover_simulate <- function(design = "paper", clusters = NULL, sizes = NULL, seed = NULL,
                               links = NULL, executable = NULL) {
  options <- list(design = design, clusters = clusters, sizes = sizes, seed = seed, links = links)
  text <- run_tool(c("simulate", as_arguments(options)), executable)
  utils::read.csv(text = text, check.names = FALSE)
}

spillover_study <- function(design = "paper", policy = NULL, ..., progress = NULL,
                            executable = NULL) {
  arguments <- c("study", as_arguments(list(design = design, policy = policy, ...)))
  as_scores(run_for_json(arguments, executable, progress = progress))
}

as_scores <- function(result) {
  with_parts(result$rows, result, setdiff(names(result), "rows"))
}
