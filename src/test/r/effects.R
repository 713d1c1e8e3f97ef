# Fits mixed models with lme4 and splines with mgcv, and writes their rows and results. It also needs jsonlite.
# For EffectReferenceTest, run from the top folder: Rscript src/test/r/effects.R
# The benchmark's larger set: Rscript src/test/r/effects.R OUTPUT DATA SEED
suppressMessages({
  library(lme4)
  library(mgcv)
})
arguments <- commandArgs(TRUE)
folder <- if (length(arguments)) arguments[1] else "src/test/resources/effects"
set.seed(if (length(arguments)) as.integer(arguments[3]) else 1)
dir.create(folder, FALSE, TRUE)
cases <- list()

keep <- function(d, name) {
  write.csv(d, file.path(folder, paste0(name, ".csv")), row.names = FALSE, quote = FALSE)
  structure(d, file = paste0(name, ".csv"))
}
record <- function(kind, d, formula, loss, options, ...) {
  cases[[length(cases) + 1]] <<- list(kind = kind, file = attr(d, "file"), formula = formula, options = I(c("--loss", loss, options)), ...)
}
family_of <- function(loss) {
  switch(loss, squared = gaussian(), logistic = binomial(), probit = binomial("probit"), poisson = poisson(),
    gamma = Gamma("log"), "negative-binomial" = nb())
}
options_of <- function(weight, exposure) c(if (!is.null(weight)) c("--weight", weight), if (!is.null(exposure)) c("--exposure", exposure))
with_exposure <- function(formula, exposure) as.formula(paste0(formula, if (!is.null(exposure)) paste0(" + offset(log(", exposure, "))")))

mixed <- function(kind, d, formula, loss = "squared", weight = NULL, exposure = NULL) {
  d$.w <- if (is.null(weight)) 1 else d[[weight]]
  f <- with_exposure(formula, exposure)
  m <- suppressMessages(if (loss == "squared") {
    lmer(f, d, weights = .w, control = lmerControl("bobyqa", calc.derivs = FALSE))
  } else if (loss == "negative-binomial") {
    glmer.nb(f, d)
  } else {
    glmer(f, d, family_of(loss), weights = .w, control = glmerControl("bobyqa"))
  })
  v <- as.data.frame(VarCorr(m))
  groups <- sapply(strsplit(sub("\\.\\d+$", "", v$grp), ":"), function(parts) paste(rev(parts), collapse = ":"))
  keys <- ifelse(is.na(v$var1), "residual", ifelse(v$var1 == "(Intercept)", groups, paste0(groups, ":", v$var1)))
  fixed <- coef(summary(m))
  record(kind, d, formula, loss, options_of(weight, exposure),
    variances = as.list(setNames(v$vcov, keys)), names = I(rownames(fixed)), coefficients = I(fixed[, 1]), errors = I(fixed[, 2]))
}

smooth <- function(kind, d, formula, loss = "squared", weight = NULL, exposure = NULL, every = 1) {
  d$.w <- if (is.null(weight)) 1 else d[[weight]]
  text <- gsub("\\(1 \\| (\\w+)\\)", "s(\\1, bs = 're')", gsub("\\bs\\((\\w+)", "s(\\1, bs = 'ps'", formula))
  m <- suppressWarnings(gam(with_exposure(text, exposure), family_of(loss), d, weights = .w, method = "REML"))
  rows <- seq(1, nrow(d), every)
  p <- predict(m, d[rows, ], se.fit = TRUE)
  splines <- Filter(function(s) !inherits(s, "random.effect"), m$smooth)
  record(kind, d, formula, loss, options_of(weight, exposure), every = every, margins = c(p$fit), marginErrors = c(p$se.fit),
    smooths = setNames(lapply(splines, function(s) sum(m$edf[s$first.para:s$last.para])), sapply(splines, `[[`, "label")))
}

# Rows with two crossed factors and one nested in the first, and a label of each family.
design <- function(n, a, b, deviations = c(0.8, 0.5), base = 0, skew = 0) {
  level <- function(k) sample(k, n, TRUE, (1:k)^-skew)
  d <- data.frame(g = level(a), h = level(b), part = sample(3, n, TRUE), x = round(rnorm(n), 3), u = round(runif(n), 3),
    z = round(rlnorm(n, 0, 0.5), 3), kind = sample(c("p", "q", "r"), n, TRUE), w = sample(4, n, TRUE), years = round(runif(n, 0.3, 2), 2))
  d$size <- round(rnorm(a), 3)[d$g]
  plain <- with(d, base + 0.5 * x + 0.3 * (kind == "q") + 0.3 * size + rnorm(a, 0, deviations[1])[g])
  crossed <- plain + rnorm(b, 0, deviations[2])[d$h]
  d$y <- round(crossed + rnorm(n) / sqrt(d$w), 4)
  d$sloped <- round(plain + rnorm(a, 0, 0.4)[d$g] * d$x + rnorm(3 * a, 0, 0.5)[3 * d$g + d$part - 3] + rnorm(n), 4)
  d$yes <- rbinom(n, 1, plogis(plain))
  d$both <- rbinom(n, 1, plogis(crossed))
  d$count <- rpois(n, d$years * exp(plain))
  d$spread <- rnbinom(n, 2, mu = exp(plain))
  curve <- with(d, base + sin(6 * u) + 0.8 * log(z) + 0.3 * x)
  d$curved <- round(curve + rnorm(n) / sqrt(d$w), 4)
  d$mixed <- round(curve + rnorm(a, 0, 0.6)[d$g] + rnorm(n), 4)
  d$event <- rbinom(n, 1, plogis(curve))
  d$claims <- rpois(n, d$years * exp(curve))
  d$visits <- rnbinom(n, 2, mu = exp(curve))
  d$cost <- signif(rgamma(n, 3, 3 / exp(curve)), 5)
  transform(d, g = factor(paste0("g", g)), h = factor(paste0("h", h)), part = factor(paste0("p", part)))
}

gaussians <- function(d) {
  mixed("gaussian", d, "y ~ x + kind + size + (1 | g) + (1 | h)", weight = "w")
  mixed("gaussian", d, "sloped ~ x + size + (1 + x || g)")
  mixed("gaussian", d, "sloped ~ x + kind + (1 | g/part)")
}
curves <- function(d, every = 1) {
  smooth("curves", d, "curved ~ s(u) + s(z) + s(x) + kind", weight = "w", every = every)
  smooth("curves", d, "event ~ s(u) + s(z, k = 6) + x", "logistic", every = every)
  smooth("curves", d, "claims ~ s(u, k = 20) + s(z) + x", "poisson", exposure = "years", every = every)
  smooth("curves", d, "visits ~ s(u) + s(z) + x", "negative-binomial", every = every)
  smooth("curves", d, "cost ~ s(u) + s(z) + x", "gamma", every = every)
  smooth("curves", d, "mixed ~ s(u) + s(z) + x + (1 | g)", every = every)
}

if (!length(arguments)) {
  d <- keep(design(1000, 40, 15), "rows")
  gaussians(d)
  mixed("glmm", d, "yes ~ x + size + (1 | g)", "logistic")
  mixed("glmm", d, "count ~ x + kind + (1 | g)", "poisson", exposure = "years")
  curves(d, 25)
} else {
  mixed("sleepstudy", keep(sleepstudy, "sleepstudy"), "Reaction ~ Days + (1 + Days || Subject)")
  ratings <- keep(with(InstEval, data.frame(y, s = paste0("s", s), d = paste0("d", d), service = paste0("v", service), dept = sprintf("d%02d", as.integer(dept)))), "InstEval")
  mixed("InstEval", ratings, "y ~ service * dept + (1 | s) + (1 | d)")
  shapes <- list(c(300, 12, 6, 0), c(5000, 1500, 40, 0), c(20000, 3000, 2000, 0), c(8000, 2500, 2000, 0), c(30000, 4000, 2500, 1))
  for (shape in shapes) gaussians(keep(design(shape[1], shape[2], shape[3], skew = shape[4]), paste(shape, collapse = "-")))
  gaussians(keep(design(20000, 3000, 2000, c(0.25, 0.15)), "weak"))
  for (each in c(2, 5, 10, 20, 100)) for (base in c(0, -2.5)) for (deviation in c(0.5, 1.5)) {
    levels <- if (each < 20) 1500 else 5000 / each
    d <- keep(design(each * levels, levels, 50, c(deviation, 0.5), base), paste("glmm", each, base, deviation, sep = "_"))
    mixed(paste("binomial,", each, "rows a level"), d, "yes ~ x + size + (1 | g)", "logistic")
    mixed(paste("Poisson,", each, "rows a level"), d, "count ~ x + size + (1 | g)", "poisson", exposure = "years")
    if (each == 20) mixed("binomial, 20 rows a level", d, "both ~ x + (1 | g) + (1 | h)", "logistic")
  }
  mixed("negative binomial, 20 rows a level", keep(design(4000, 200, 50), "spread"), "spread ~ x + (1 | g)", "negative-binomial")
  mixed("cbpp", keep(transform(cbpp, share = incidence / size, period = paste0("p", period)), "cbpp"), "share ~ period + (1 | herd)", "logistic", "size")
  for (n in c(200, 1000, 20000)) curves(keep(design(n, 20, 5), paste0("curves-", n)))
  cars <- keep(read.csv(file.path(arguments[2], "car-claims.csv")), "car-claims")
  smooth("car-claims.csv", cars, "numclaims ~ s(veh_value) + area + gender", "poisson", exposure = "exposure")
  smooth("car-claims.csv", cars, "numclaims ~ s(veh_value, k = 20) + s(agecat, k = 5) + s(exposure) + veh_body", "poisson")
  cells <- strsplit(readLines(file.path(arguments[2], "bikeshare.svm")), "[ :]")
  wide <- t(sapply(cells, function(row) replace(numeric(39), as.integer(row[-1][c(TRUE, FALSE)]), as.numeric(row[-1][c(FALSE, TRUE)]))))
  bikes <- keep(data.frame(bikers = as.numeric(sapply(cells, `[`, 1)), month = c(wide[, 1:11] %*% 1:11) + 1, hour = c(wide[, 12:34] %*% 1:23), working = wide[, 35], temp = wide[, 36]), "bikeshare")
  for (loss in c("squared", "poisson", "negative-binomial")) smooth("bikeshare", bikes, "bikers ~ s(hour, k = 20) + s(temp) + s(month) + working", loss)
}
jsonlite::write_json(cases, file.path(folder, "reference.json"), auto_unbox = TRUE, digits = I(8), pretty = TRUE)
