# Results as text for a console.

print.spillover <- function(x, ...) {
  if (!is_whole(x) || !identical(names(x), attr(x, "saved")$columns)) {
    return(NextMethod())
  }
  settings <- attr(x, "settings")
  counts <- prettyNum(attr(x, "data")[c("units", "clusters")], big.mark = ",", decimal.mark = ".")
  cat(sprintf("%s: %s units in %s clusters, %g%% intervals.\n", effects_title(settings),
              counts[[1]], counts[[2]], 100 * settings$level))
  rows <- main_rows(x)
  for (policy in unique(rows$policy)) {
    own <- rows[rows$policy %in% policy, ]
    against <- sprintf(", against %g", unique(own$reference[!is.na(own$reference)]))
    cat("\n", if (is.na(policy)) "Slopes" else policy, against, "\n", sep = "")
    print(readable(own), row.names = FALSE)
  }
  if (nrow(rows) < nrow(informative(x))) {
    cat(sprintf("%d of %d rows are shown; as.data.frame() has all.\n", nrow(rows), nrow(x)))
  }
  meanings <- c("!" = "! in doubt, for the reason given",
                "!!" = "!! outside the outcome's range, and no finding")
  codes <- unique(attr(x, "warnings")$code)
  writeLines(c(meanings[names(meanings) %in% marks(rows)],
               if (length(codes) > 0) sprintf("Warnings: %s. See summary().", toString(codes))))
  invisible(x)
}

# As many as fit a screen: less and less is kept until they do.
main_rows <- function(x, most = 24) {
  rows <- informative(x)
  place <- stats::ave(rows$parameter, paste(rows$policy), FUN = function(values) {
    match(values, unique(values)) %in% round(seq(1, length(unique(values)), length.out = 3))
  })
  lacks <- function(key) is.na(rows[[key]] %or% NA)
  cuts <- list(place == 1, lacks("group"), lacks("since"), !grepl("^mean|_ratio$", rows$estimand),
               !rows$estimand %in% c("total", "spillover_treated"))
  kept <- rep(TRUE, nrow(rows))
  for (cut in cuts) {
    kept <- if (sum(kept) > most) kept & cut else kept
  }
  utils::head(rows[kept, ], most)
}

notebook_table <- function(x, format) {
  rows <- main_rows(x)
  table <- cbind(policy = ifelse(is.na(rows$policy), "", rows$policy), readable(rows))
  knitr::kable(table, format, row.names = FALSE, caption = effects_title(attr(x, "settings")))
}

effects_title <- function(settings) {
  paste("Effects of", settings$treatment %or% settings$first_treated, "on", settings$outcome)
}

knit_print_spillover <- function(x, ...) {
  knitr::knit_print(if (is_whole(x)) notebook_table(x, "pipe") else as.data.frame(x), ...)
}

repr_html_spillover <- function(obj, ...) {
  if (is_whole(obj) && requireNamespace("knitr", quietly = TRUE)) {
    paste(notebook_table(obj, "html"), collapse = "\n")
  }
}

readable <- function(rows) {
  keys <- intersect(c("parameter", facets, "estimand"), names(rows))
  table <- Filter(function(column) !all(is.na(column)), rows[keys])
  if (!is.null(table$group)) {
    table$group[is.na(table$group)] <- "(all)"
  }
  for (key in intersect(c("parameter", "ring", "since", "term"), names(table))) {
    table[[key]] <- ifelse(is.na(table[[key]]), "", table[[key]])
  }
  decimals <- decimals_for(rows$std_error)
  for (name in c("estimate", "std_error", "conf_low", "conf_high")) {
    values <- as.numeric(rows[[name]])
    table[[name]] <- ifelse(is.na(values), "", sprintf("%.*f", decimals, values))
  }
  table$p_value <- ifelse(rows$p_value < 0.001, "<0.001", sprintf("%.3f", as.numeric(rows$p_value)))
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
    is_command <- grepl("^(spillover |--)", line)
    writeLines(if (is_command) line else strwrap(line, exdent = 2 * startsWith(line, "- ")))
  }
  invisible(x)
}
