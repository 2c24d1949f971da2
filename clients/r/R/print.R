# Results as text for a console.

print.spillover <- function(x, ...) {
  if (!is_whole(x) || !identical(names(x), attr(x, "saved")$columns)) {
    return(NextMethod())
  }
  rows <- informative(x)
  writeLines(heading(rows, attr(x, "settings"), attr(x, "data")))
  print(readable(rows), row.names = FALSE)
  codes <- unique(attr(x, "warnings")$code)
  if (length(codes) > 0) {
    writeLines(sprintf("Warnings: %s. See summary().", toString(codes)))
  }
  invisible(x)
}

heading <- function(rows, settings, data) {
  counts <- prettyNum(c(data$units, data$clusters), big.mark = ",", decimal.mark = ".")
  references <- unique(sprintf("%s at %g", rows$policy, rows$reference)[!is.na(rows$reference)])
  c(sprintf("Effects of %s on %s: %s units in %s clusters, %g%% intervals.", settings$treatment,
            settings$outcome, counts[1], counts[2], 100 * settings$level),
    if (length(references) > 0) sprintf("References: %s.", toString(references)))
}

readable <- function(rows) {
  keys <- intersect(c("policy", "parameter", "group", "horizon", "estimand"), names(rows))
  table <- Filter(function(column) !all(is.na(column)), rows[keys])
  if (!is.null(table$group)) {
    table$group[is.na(table$group)] <- "(all)"
  }
  for (name in c("estimate", "std_error", "conf_low", "conf_high", "p_value")) {
    table[[name]] <- as_figures(as.numeric(rows[[name]]))
  }
  marks <- ifelse(rows$supported | is.na(rows$estimate), "", "! poor support")
  marks[which(as.logical(rows$out_of_range))] <- "! impossible"
  if (any(nzchar(marks))) {
    table[[" "]] <- marks
  }
  table
}

as_figures <- function(values) {
  is_large <- abs(values) >= 1e3 & abs(values) < 1e9
  ifelse(is.na(values), "", ifelse(is_large, sprintf("%.0f", values), sprintf("%.4g", values)))
}

summary.spillover <- function(object, ...) {
  if (!is_whole(object)) {
    return(NextMethod())
  }
  text <- with_saved(object, function(folder, executable) {
    run_tool(c("show", folder, "--summary"), executable)
  })
  structure(strsplit(text, "\r?\n")[[1]], class = "summary.spillover")
}

print.summary.spillover <- function(x, ...) {
  for (line in unclass(x)) {
    # The command must stay on one line, to be copied.
    is_command <- startsWith(line, "spillover ")
    writeLines(if (is_command) line else strwrap(line, exdent = 2 * startsWith(line, "- ")))
  }
  invisible(x)
}
