# A data frame as the tool reads it: a line that says what each column is, then CSV.
write_data <- function(data, path) {
  columns <- unname(Map(function(name, values) c(name = name, as_column(values)),
                        names(data), as.list(data)))
  quoted <- function(text) sprintf("\"%s\"", gsub("\"", "\"\"", utf8_bytes(text), useBytes = TRUE))
  cells <- lapply(columns, function(column) quoted(rep_len(column$text, nrow(data))))
  header <- list(columns = lapply(columns, function(column) column[names(column) != "text"]))
  header$link_labels <- attr(data, "link_labels")
  json <- jsonlite::toJSON(header, auto_unbox = TRUE, null = "null")
  lines <- c(paste("#spillover-frame", utf8_bytes(as.character(json))),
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

# By classes and attributes, so that it does not matter which packages are loaded.
as_column <- function(values) {
  kinds <- attr(values, "class")
  if ("Period" %in% kinds) {
    list(type = "period", text = "")
  } else if ("sfc_POINT" %in% kinds) {
    as_points(values)
  } else if ("POSIXlt" %in% kinds) {
    as_column(as.POSIXct(values))
  } else if (!has_plain_cells(values)) {
    list(type = "other", text = "")
  } else if ("factor" %in% kinds) {
    list(type = "factor", text = as_text(as.character(values)),
         levels = as.list(as_text(levels(values))), is_ordered = is.ordered(values))
  } else if ("integer64" %in% kinds) {
    list(type = "bits", text = as_bits(values))
  } else {
    as_plain(values, kinds)
  }
}

has_plain_cells <- function(values) {
  typeof(values) %in% c("logical", "integer", "double", "character") && NCOL(values) == 1
}

as_plain <- function(values, kinds) {
  about <- attributes(values)
  codes <- as.vector(unclass(values))
  declared <- codes %in% about[["na_values"]]
  if (!is.null(about[["na_range"]])) {
    declared <- declared | (codes >= about[["na_range"]][1] & codes <= about[["na_range"]][2])
  }
  codes[which(declared)] <- NA
  labels <- if (is.logical(codes)) c("FALSE" = 0, "TRUE" = 1) else about[["labels"]]
  labels <- labels[!is.na(labels)]
  types <- c(text = is.character(codes), date = "Date" %in% kinds, moment = "POSIXct" %in% kinds,
             number = TRUE)
  list(type = names(which(types))[1], text = as_text(codes),
       unit = if ("difftime" %in% kinds) unit_of(values),
       labels = if (length(names(labels)) > 0) {
         structure(as.list(names(labels)), names = as_text(unname(labels)))
       })
}

as_bits <- function(values) {
  bytes <- matrix(as.character(writeBin(as.vector(unclass(values)), raw(), endian = "big")), 8)
  do.call(paste0, lapply(1:8, function(place) bytes[place, ]))
}

as_text <- function(values) {
  # R's own writers keep only 15 digits, which would round long ids and change results.
  text <- if (is.character(values)) values else sprintf("%.17g", as.numeric(values))
  replace(text, is.na(values), "")
}
