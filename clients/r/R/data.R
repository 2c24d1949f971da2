# A data frame as the tool reads it: a line of value labels, then CSV.
write_data <- function(data, path) {
  columns <- Filter(Negate(is.null), lapply(as.list(data), as_column))
  quoted <- function(text) sprintf("\"%s\"", gsub("\"", "\"\"", utf8_bytes(text), useBytes = TRUE))
  cells <- lapply(unname(columns), function(column) quoted(column$text))
  labels <- Filter(length, lapply(columns, function(column) column$labels))
  json <- if (length(labels) == 0) "{}" else jsonlite::toJSON(labels, auto_unbox = TRUE)
  lines <- c(paste("#spillover-labels", utf8_bytes(as.character(json))),
             paste(quoted(names(columns)), collapse = ","),
             do.call(paste, c(cells, sep = ",")))
  writeLines(lines, path, useBytes = TRUE)
}

# Unmarked, so that no locale translates the text on its way out.
utf8_bytes <- function(text) {
  unmarked <- Encoding(text) == "unknown" & validUTF8(text)
  text[!unmarked] <- enc2utf8(text[!unmarked])
  Encoding(text) <- "unknown"
  text
}

# NULL for a list or a matrix, which has no one value for a row.
as_column <- function(values) {
  if (inherits(values, "POSIXlt")) {
    values <- as.POSIXct(values)
  }
  if (inherits(values, "sfc_POINT")) {
    return(list(text = point_text(values)))
  }
  if (!is.atomic(values) || NCOL(values) != 1) {
    return(NULL)
  }
  if (is.logical(values)) {
    return(list(text = as_text(as.integer(values)), labels = list("0" = "FALSE", "1" = "TRUE")))
  }
  if (inherits(values, c("haven_labelled", "labelled")) && !is.factor(values)) {
    return(as_labelled(values))
  }
  # A list with no names is the order of the levels.
  list(text = as_text(values), labels = as.list(levels(values)))
}

# By its attributes, so that it does not matter whether haven is loaded.
as_labelled <- function(values) {
  about <- attributes(values)
  codes <- if (inherits(values, c("Date", "POSIXct"))) values else as.vector(unclass(values))
  declared <- codes %in% about[["na_values"]]
  if (!is.null(about[["na_range"]])) {
    declared <- declared | (codes >= about[["na_range"]][1] & codes <= about[["na_range"]][2])
  }
  codes[which(declared)] <- NA
  labels <- about[["labels"]][!is.na(about[["labels"]])]
  list(text = as_text(codes),
       labels = structure(as.list(names(labels)), names = as_text(unname(labels))))
}

as_text <- function(values) {
  text <- if (inherits(values, "POSIXct")) {
    has_zone <- any(nzchar(attr(values, "tzone")[1]))
    format(values, "%Y-%m-%d %H:%M:%OS6", tz = if (has_zone) "UTC" else "")
  } else if (inherits(values, c("Date", "integer64")) || !is.double(values)) {
    as.character(values)
  } else {
    # R's own writers keep only 15 digits, which would round long ids and change results.
    sprintf("%.17g", as.vector(unclass(values)))
  }
  text[is.na(values)] <- ""
  as.vector(text)
}
