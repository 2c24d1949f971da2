# Finds the tool and runs it, and turns what it says into R's own conditions.

spillover_tool <- function() {
  file <- if (.Platform$OS.type == "windows") "spillover.exe" else "spillover"
  places <- c(Sys.getenv("SPILLOVER"), system.file("bin", file, package = "spillover"), "spillover")
  unname(Sys.which(places[nzchar(places)][1]))
}

fail <- function(text) {
  stop(errorCondition(text, class = "spillover_error"))
}

# The tool's output, as one text.
run_tool <- function(arguments, executable, input = NULL, progress = FALSE) {
  command <- if (is.null(executable)) spillover_tool() else Sys.which(path.expand(executable))
  if (!nzchar(command)) {
    fail(sprintf("Cannot find '%s'. Install it, or give its path as executable=.",
                 c(executable, Sys.getenv("SPILLOVER", "spillover"))[1]))
  }
  output <- tempfile("output")
  # On Windows, processx converts to UTF-8 itself, and would take unmarked bytes for the locale's.
  words <- if (.Platform$OS.type == "windows") enc2utf8(arguments) else utf8_bytes(arguments)
  child <- processx::process$new(unname(command), words, stdin = input,
                                 stdout = output, stderr = "|", encoding = "UTF-8",
                                 env = c("current", SPILLOVER_PROGRESS = "lines"))
  on.exit({
    child$kill()
    unlink(output)
  })
  said <- follow(child, progress)
  child$wait()
  require_success(said, child$get_exit_status())
  text <- rawToChar(read_bytes(output))
  Encoding(text) <- "UTF-8"
  structure(text, said = said)
}

read_bytes <- function(path) {
  readBin(path, "raw", file.size(path))
}

# Shows the lines of progress, and returns the others.
follow <- function(child, progress) {
  quiet_seconds <- if (is.null(progress) && interactive()) 1 else if (isTRUE(progress)) -1 else Inf
  start <- proc.time()[["elapsed"]]
  said <- character()
  shown <- ""
  on.exit(if (nzchar(shown)) cat("\r", strrep(" ", nchar(shown)), "\r", sep = "", file = stderr()))
  while (child$is_incomplete_error()) {
    child$poll_io(200)
    lines <- child$read_error_lines()
    is_step <- grepl("^progress: [0-9]+%$", lines)
    said <- c(said, lines[!is_step])
    if (any(is_step) && proc.time()[["elapsed"]] - start > quiet_seconds) {
      shown <- sub("progress", "spillover", utils::tail(lines[is_step], 1))
      cat("\r", shown, sep = "", file = stderr())
    }
  }
  said
}

require_success <- function(said, status) {
  if (status != 0) {
    text <- sub("^error: ", "", paste(said[!grepl("^(notice|warning) \\[", said)], collapse = "\n"))
    silent <- sprintf("The tool stopped with status %d, perhaps for want of memory.", status)
    fail(if (nzchar(text)) text else silent)
  }
}

# The tool's JSON, with its notices and warnings raised as R's own.
run_for_json <- function(arguments, ...) {
  text <- run_tool(c(arguments, "--format", "json"), ...)
  result <- jsonlite::parse_json(text, simplifyVector = TRUE)
  in_full <- function(remarks) with_particulars(remarks$message, attr(text, "said"))
  lapply(in_full(result[["notices"]]), message)
  doubts <- result[["warnings"]]
  Map(warn, in_full(doubts), doubts$code, doubts$retry %or% rep(NA, length(doubts$code)))
  result
}

# The tool says which ids or rows a message is about, and keeps them out of its result.
with_particulars <- function(texts, said) {
  below <- said[match(texts, sub("^(notice|warning) \\[[a-z-]+\\]: ", "", said)) + 1]
  has_any <- grepl("^  In your data: ", below)
  replace(texts, has_any, paste(texts[has_any], trimws(below[has_any])))
}

warn <- function(text, code, retry) {
  warning(warningCondition(text, code = code, retry = retry, class = "spillover_warning"))
}
