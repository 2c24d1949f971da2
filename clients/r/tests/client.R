# Rscript client.R DATA.csv EXPECTED.csv, the latter being the output of the tool itself.
files <- commandArgs(trailingOnly = TRUE)
survey <- read.csv(files[1])
expected <- read.csv(files[2])
run <- function(data, covariates = c("urban", "size"), policy = c("cips:0.5,2", "tpb:0.5"), ...) {
  spillover::spillover(data, "cluster", "wash", "healthy", policy,
                       covariates = covariates, repeats = 1, ...)
}

result <- run(survey, seed = 100000)
stopifnot(
  isTRUE(all.equal(result[names(expected)], expected, tolerance = 1e-14)),
  all(result$effective_clusters > 100),
  nrow(attr(result, "diagnostics")$learners) == 14
)

awkward <- "-taille, \"m\u00e9nage\" $(exit 1); it's"
renamed <- survey
renamed[[awkward]] <- survey$size
renamed$wash <- survey$wash == 1
renamed$cluster <- survey$cluster + 1e15
stopifnot(identical(run(renamed, c("urban", awkward), seed = 100000)$estimate, result$estimate))

categories <- transform(survey, children = factor(children))
stopifnot(attr(run(categories, "children", learners = "glm"), "settings")$categorical == "children")

warned <- tryCatch(run(survey[1:80, ], policy = "cips:1", learners = "glm"), warning = identity)
failed <- tryCatch(run(survey, "urbn"), error = identity)
stopifnot(
  inherits(warned, "spillover_warning"), nzchar(warned$code),
  inherits(failed, "spillover_error"), grepl("Did you mean 'urban'", conditionMessage(failed))
)
cat("The R client's tests passed\n")
