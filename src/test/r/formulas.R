# Writes the rows and the expected values of FormulaReferenceTest, from R's glm. It needs jsonlite, sandwich and statmod.
# Run it from the top folder: Rscript src/test/r/formulas.R
set.seed(1)
n <- 600
d <- data.frame(
  region = sample(c("east", "north", "south", "west"), n, TRUE, c(1, 2, 3, 2)),
  fuel = sample(c("diesel", "petrol"), n, TRUE),
  use = sample(c("business", "private"), n, TRUE),
  doors = sample(c(2, 4, 10), n, TRUE),
  age = sample(18:80, n, TRUE),
  power = round(rlnorm(n, 4.4, 0.3), 1),
  mass = round(runif(n, 800, 2200)),
  years = round(runif(n, 0.1, 1), 2),
  trials = sample(1:9, n, TRUE),
  broker = sample(40, n, TRUE)
)
m <- with(d, 0.3 * (region == "north") - 0.4 * (fuel == "petrol") + 0.6 * (age < 25) + 0.5 * log(power / 80) + 0.2 * (doors == 4))
d$claims <- rpois(n, 2 * d$years * exp(m))
d$size <- round(rgamma(n, 3, 3 / (500 * exp(m))), 2)
d$cost <- d$claims * d$size
d$lapsed <- rbinom(n, 1, plogis(m))
d$wins <- rbinom(n, d$trials, plogis(m))
folder <- "src/test/resources/formulas"
write.csv(d, file.path(folder, "rows.csv"), row.names = FALSE, quote = FALSE)

# With an equals sign before each level, R names the coefficients as Proxfit does. Capitals mark the factors that a formula makes.
named <- function(x) factor(x, labels = paste0("=", levels(factor(x))))
d <- transform(d,
  region = named(region), fuel = named(fuel), use = named(use), DOORS = named(doors),
  AGE = named(cut(age, c(-Inf, 25, 40, 60, Inf), c("(-inf,25)", "[25,40)", "[40,60)", "[60,inf)"), right = FALSE))
)
d$REGION <- relevel(d$region, "=south")
d$Age <- relevel(d$AGE, "=[40,60)")

families <- list(
  squared = gaussian(), logistic = binomial(), probit = binomial("probit"), cloglog = binomial("cloglog"),
  poisson = poisson(), gamma = Gamma("log"), tweedie = statmod::tweedie(1.5, 0)
)

case <- function(loss, formula, inR = formula, weight = NULL, errors = "model") {
  d$w <- if (is.null(weight)) 1 else d[[weight]]
  fit <- glm(as.formula(inR), families[[loss]], d, weights = w, control = glm.control(1e-14, 200))
  v <- switch(errors, model = vcov(fit), robust = sandwich::vcovHC(fit, "HC1"), sandwich::vcovCL(fit, d$broker, "HC1"))
  freedom <- if (!loss %in% c("squared", "gamma", "tweedie")) Inf else if (startsWith(errors, "cluster")) 39 else fit$df.residual
  x <- model.matrix(fit)
  first <- 1:5
  spread <- qt(0.975, freedom) * sqrt(diag(x[first, ] %*% v %*% t(x[first, ])))
  tests <- lapply(seq_along(attr(terms(fit), "term.labels")), function(term) {
    own <- attr(x, "assign") == term
    statistic <- drop(coef(fit)[own] %*% solve(v[own, own], coef(fit)[own]))
    list(statistic = statistic, freedom = sum(own), p = pf(statistic / sum(own), sum(own), freedom, lower.tail = FALSE))
  })
  list(
    formula = formula,
    options = I(c("--loss", loss, "--standard-errors", errors, if (!is.null(weight)) c("--weight", weight))),
    names = I(names(coef(fit))), coefficients = I(unname(coef(fit))), errors = I(unname(sqrt(diag(v)))), tests = tests,
    lower = unname(family(fit)$linkinv(fit$linear.predictors[first] - spread)),
    upper = unname(family(fit)$linkinv(fit$linear.predictors[first] + spread))
  )
}

cases <- list(
  case("squared", "size ~ region + age + power"),
  case("squared", "log(size) ~ region * fuel + log(power)"),
  case("squared", "size ~ region + fuel + age - 1"),
  case("squared", "sqrt(size) ~ age + I(age^2) + I(power / mass)", weight = "years"),
  case("squared", "I(cost / years) ~ 0 + region:fuel"),
  case("squared", "size ~ region / age + use", errors = "cluster:broker"),
  case("logistic", "lapsed ~ factor(doors) + cut(age, 25, 40, 60)", "lapsed ~ DOORS + AGE"),
  case("logistic", "lapsed ~ factor(region, base = \"south\") * power", "lapsed ~ REGION * power"),
  case("logistic", "lapsed ~ (region + fuel + use)^2 - region:use"),
  case("logistic", "I(wins / trials) ~ fuel * use * region", weight = "trials"),
  case("logistic", "I(claims > 0) ~ fuel + pmin(age, 50) + log10(mass)", errors = "robust"),
  case("probit", "lapsed ~ age * power + fuel"),
  case("probit", "lapsed ~ fuel + region %in% fuel + abs(age - 40)"),
  case("cloglog", "lapsed ~ region + sin(2 * pi * age / 60) + offset(log(years))"),
  case("poisson", "claims ~ region + fuel + cut(age, 25, 40, 60, base = \"[40,60)\") + offset(log(years))", "claims ~ region + fuel + Age + offset(log(years))"),
  case("poisson", "claims ~ . - size - cost - lapsed - wins - broker", "claims ~ region + fuel + use + doors + age + power + mass + years + trials"),
  case("poisson", "claims ~ cut(age, 25, 40, 60) * fuel + age + log(years)", "claims ~ AGE * fuel + age + log(years)", errors = "robust"),
  case("poisson", "claims ~ factor(doors) + fuel + ifelse(age < 30, 30 - age, 0) + use:log(power)", "claims ~ DOORS + fuel + ifelse(age < 30, 30 - age, 0) + use:log(power)"),
  case("gamma", "size ~ fuel * use * log(power)"),
  case("gamma", "size ~ region + factor(doors):age + exp(-age / 20)", "size ~ region + DOORS:age + exp(-age / 20)", weight = "trials"),
  case("tweedie", "cost ~ region + fuel + log1p(mass) + offset(log(years))"),
  case("tweedie", "cost ~ factor(doors) * use + floor(age / 10)", "cost ~ DOORS * use + floor(age / 10)", errors = "cluster:broker")
)
lines <- sapply(cases, jsonlite::toJSON, auto_unbox = TRUE, digits = I(10))
writeLines(c("[", paste(lines, collapse = ",\n"), "]"), file.path(folder, "reference.json"))
