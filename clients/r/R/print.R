# Results as text for a console. The tool chooses and rounds the rows, as it does for a terminal.

print.spillover <- function(x, ...) {
  if (!is_as_saved(x)) {
    return(NextMethod())
  }
  writeLines(shown(x, "--screen", "console"))
  invisible(x)
}

# The lines that the tool's show prints of the run.
shown <- function(x, ...) {
  text <- with_saved(x, function(folder, executable) run_tool(c("show", folder, ...), executable))
  strsplit(text, "\r?\n")[[1]]
}

knit_print_spillover <- function(x, ...) {
  if (!is_as_saved(x)) {
    return(knitr::knit_print(as.data.frame(x), ...))
  }
  knitr::asis_output(paste(shown(x, "--format", "markdown"), collapse = "\n"))
}

repr_html_spillover <- function(obj, ...) {
  if (is_as_saved(obj)) paste(shown(obj, "--screen", "notebook"), collapse = "\n")
}

summary.spillover <- function(object, ...) {
  if (!is_whole(object)) {
    return(NextMethod())
  }
  structure(shown(object, "--summary"), class = "summary.spillover")
}

print.summary.spillover <- function(x, ...) {
  for (line in unclass(x)) {
    # The command must stay on one line, to be copied.
    is_command <- grepl("^(spillover |--)", line)
    writeLines(if (is_command) line else strwrap(line, exdent = 2 * startsWith(line, "- ")))
  }
  invisible(x)
}
