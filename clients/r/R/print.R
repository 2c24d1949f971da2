# Results as text for a console.

print.spillover <- function(x, ...) {
  if (!is_whole(x) || !identical(names(x), attr(x, "saved")$columns)) {
    return(NextMethod())
  }
  settings <- attr(x, "settings")
  counts <- prettyNum(attr(x, "data")[c("units", "clusters")], big.mark = ",", decimal.mark = ".")
  cat(sprintf("Effects of %s on %s: %s units in %s clusters, %g%% intervals.\n", settings$treatment,
              settings$outcome, counts[[1]], counts[[2]], 100 * settings$level))
  rows <- informative(x)
  for (policy in unique(rows$policy)) {
    own <- rows[rows$policy == policy, ]
    against <- sprintf(", against %g", unique(own$reference[!is.na(own$reference)]))
    cat("\n", policy, against, "\n", sep = "")
    print(readable(own), row.names = FALSE)
  }
  meanings <- c("!" = "! in doubt, for the reason given",
                "!!" = "!! outside the outcome's range, and no finding")
  codes <- unique(attr(x, "warnings")$code)
  writeLines(c(meanings[names(meanings) %in% marks(rows)],
               if (length(codes) > 0) sprintf("Warnings: %s. See summary().", toString(codes))))
  invisible(x)
}

readable <- function(rows) {
  keys <- intersect(c("parameter", facets, "estimand"), names(rows))
  table <- Filter(function(column) !all(is.na(column)), rows[keys])
  if (!is.null(table$group)) {
    table$group[is.na(table$group)] <- "(all)"
  }
  for (key in intersect(c("ring", "since"), names(table))) {
    table[[key]] <- ifelse(is.na(table[[key]]), "", table[[key]])
  }
  decimals <- decimals_for(rows$std_error)
  for (name in c("estimate", "std_error", "conf_low", "conf_high")) {
    values <- as.numeric(rows[[name]])
    table[[name]] <- ifelse(is.na(values), "", sprintf("%.*f", decimals, values))
  }
  table$p_value <- sub("0.000", "<0.001", sprintf("%.3f", as.numeric(rows$p_value)), fixed = TRUE)
  table$p_value[is.na(rows$p_value) | startsWith(rows$estimand, "mean")] <- ""
  table[[" "]] <- trimws(paste(marks(rows), rows$doubts))
  table
}

# Enough for three digits of a typical standard error.
decimals_for <- function(errors) {
  errors <- errors[which(errors > 0)]
  if (length(errors) == 0) 4L else as.integer(max(0, 2 - floor(log10(stats::median(errors)))))
}

marks <- function(rows) {
  signs <- ifelse(nzchar(rows$doubts), "!", "")
  replace(signs, which(as.logical(rows$out_of_range)), "!!")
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
