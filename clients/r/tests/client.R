# Every kind of column reaches the tool. EXPECTED is the tool's own output for DATA.
library(spillover)
files <- Sys.getenv(c("DATA", "EXPECTED"))
if (!all(nzchar(files))) {
  cat("Skipped: DATA and EXPECTED must name files, as in .ci/clients.sh\n")
  quit()
}
survey <- read.csv(files[1])
expected <- read.csv(files[2], colClasses = c(doubts = "character"))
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
stopifnot(isTRUE(all.equal(
  run(categories, "children", learners = "glm")$estimate,
  run(survey, "children", learners = "glm", categorical = "children")$estimate
)))

quick <- function(data, ...) run(data, policy = "cips:2", learners = "glm", ...)$estimate
labelled <- survey
labelled$wash <- haven::labelled(survey$wash + 1, c(no = 1, yes = 2))
labelled$kind <- haven::labelled(pmin(survey$children, 3), c(one = 1, two = 2, more = 3))
labelled$size <- haven::labelled_spss(replace(survey$size, 1:9, 99), c(no = 99), na_values = 99)
sav <- tempfile(fileext = ".sav")
haven::write_sav(labelled, sav)
from_file <- read.csv(text = system2(spillover_tool(), stdout = TRUE, stderr = FALSE, c(
  "estimate", sav, "--cluster cluster --treatment wash --outcome healthy --covariates kind,size",
  "--policy cips:2 --learners glm --repeats 1 --format csv"
)))
stopifnot(
  isTRUE(all.equal(quick(labelled, c("kind", "size"), treated = "yes"), from_file$estimate)),
  identical(quick(labelled, "urban", treated = "yes"), quick(survey, "urban")),
  identical(quick(renamed, "urban", treated = 1), quick(renamed, "urban", treated = TRUE))
)

times <- survey
times$moment <- as.POSIXlt(as.POSIXct("2020-01-01", tz = "UTC") + 3600 * survey$size)
times$day <- as.Date("2020-01-01") + survey$size
times$clock <- hms::hms(minutes = survey$size)
times$wait <- as.difftime(survey$size, units = "days")
times$scaled <- scale(survey$size)
for (column in c("moment", "day", "clock", "wait", "scaled")) {
  stopifnot(isTRUE(all.equal(quick(times, column), quick(survey, "size"))))
}
stopifnot(identical(
  quick(survey, "large", define = c(twice = "2 * size", "large=twice > 16")),
  quick(transform(survey, large = size > 8), "large")
))

grouped <- run(survey, policy = "cips:2", learners = "glm", weights = "children", by = "urban",
               ratios = TRUE, benchmark = "size")
ratios <- subset(grouped, estimand == "direct_ratio" & parameter == 2)
stopifnot(
  identical(ratios$group, c(NA, "0", "1")),
  length(unique(ratios$effective_clusters)) == 3,
  all(ratios$robustness_value > 0),
  all(attr(grouped, "group_differences")$group == "1")
)

trial <- spillover::spillover(survey, "cluster", "wash", "healthy", arm = "urban")
stopifnot(all(trial$policy == "arm"), nrow(attr(trial, "trial")$arms) == 2)

units <- transform(survey, id = seq_along(cluster))
pairs <- subset(merge(units, units, by = "cluster"), id.x < id.y, c(id.x, id.y))
stopifnot(isTRUE(all.equal(
  quick(units, "size", id = "id", links = pairs, undirected = TRUE), quick(survey, "size")
)))

timed <- run(survey, policy = "cips:1", learners = "glm", time = "child_age", horizon = c(25, 30.5),
             restricted_mean = TRUE)
means <- subset(timed, estimand == "mean")
stopifnot(all(means$horizon == c(25, 30.5)), means$estimate > 20, means$effective_clusters > 100)

warned <- tryCatch(run(survey[1:80, ], policy = "cips:1", learners = "glm"), warning = identity)
failed <- tryCatch(run(survey, "urbn"), error = identity)
stopifnot(
  inherits(warned, "spillover_warning"), nzchar(warned$code),
  inherits(failed, "spillover_error"), grepl("Did you mean 'urban'", conditionMessage(failed))
)
cat("The R client's tests passed\n")
