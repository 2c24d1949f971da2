using System.CommandLine;
using Spillover.Learning;
using Spillover.Policies;

namespace Spillover.Cli.Options;

/// <summary>The options that <c>estimate</c> and <c>study</c> share.</summary>
internal sealed class MethodOptions(Command command)
{
    private readonly Func<ParseResult, string[]?> _policies = command.Repeated(
            "--policy",
            "POLICY",
            "NAME:VALUES[:OPTION=VALUE], for typeb, cips, cms, tpb, coverage or least; may be repeated",
            required: true
        ),
        _covariates = command.List("--covariates", "COLUMNS", "Columns to adjust for"),
        _propensityCovariates = command.List(
            "--propensity-covariates",
            "COLUMNS",
            "Replaces --covariates in the treatment model"
        ),
        _outcomeCovariates = command.List(
            "--outcome-covariates",
            "COLUMNS",
            "Replaces --covariates in the outcome model"
        ),
        _categorical = command.List("--categorical", "COLUMNS", "Numeric covariates to read as categories"),
        _features = command.List(
            "--cluster-features",
            "size,means",
            "The cluster's size and the neighbours' means, as further covariates"
        ),
        _learners = command.List(
            "--learners",
            "NAMES",
            "Of glm, glmnet, gam, mars, forest, boost, nnet and mean [default: all but mean]"
        ),
        _propensityLearners = command.List(
            "--propensity-learners",
            "NAMES",
            "Replaces --learners in the treatment model"
        ),
        _outcomeLearners = command.List("--outcome-learners", "NAMES", "Replaces --learners in the outcome model");

    private readonly Func<ParseResult, MissingValues> _missing = command.Choice<MissingValues>(
        "--missing",
        "Keep every unit whose cluster and treatment are known, or drop incomplete rows"
    );

    private readonly Func<ParseResult, int?> _folds = command.Number<int>(
            "--folds",
            "Folds of clusters for cross-fitting [default: 5]"
        ),
        _repeats = command.Number<int>("--repeats", "Splits into folds, whose median is reported [default: 5]");

    private readonly Func<ParseResult, string?> _foldColumn = command.Text(
            "--fold-column",
            "COLUMN",
            "Given folds, for one repeat"
        ),
        _propensityColumn = command.Text(
            "--propensity-column",
            "COLUMN",
            "Known treatment probabilities, as in a trial"
        );

    private readonly Func<ParseResult, double?> _clip = command.Number<double>(
        "--clip",
        "How far fitted probabilities are kept from 0 and 1 [default: 0.001]"
    );
    private readonly Func<ParseResult, Dependence> _dependence = command.Choice<Dependence>(
        "--dependence",
        "A cluster intercept in treatment; auto uses it if its test rejects at 1%"
    );
    private readonly Func<ParseResult, Estimator> _estimator = command.Choice<Estimator>(
        "--estimator",
        "The efficient estimator, or inverse probability weighting"
    );
    private readonly Func<ParseResult, int?> _subsample = command.Number<int>(
        "--subsample",
        "The paper's approximation from this many uniform vectors, in place of the exact sums"
    );
    private readonly Func<ParseResult, double?> _level = command.Number<double>(
        "--level",
        "The confidence level [default: 0.95]"
    );
    private readonly Func<ParseResult, long?> _seed = command.Number<long>(
        "--seed",
        "The same seed gives the same result [default: 1]"
    );
    private readonly Func<ParseResult, int?> _threads = command.Threads();

    /// <summary>
    /// The options for these columns. <paramref name="usualCovariates"/> go to each model that has none named.
    /// </summary>
    public AnalysisOptions Read(
        ParseResult parsed,
        IReadOnlyList<string> cluster,
        string treatment,
        string outcome,
        IReadOnlyList<string> usualCovariates
    )
    {
        var options = new AnalysisOptions
        {
            Cluster = cluster,
            Treatment = treatment,
            Outcome = outcome,
            Policies = Array.ConvertAll(_policies(parsed) ?? [], PolicyGrid.Parse),
            PropensityCovariates = _propensityCovariates(parsed),
            OutcomeCovariates = _outcomeCovariates(parsed),
            Categorical = _categorical(parsed) ?? [],
            ClusterFeatures = (_features(parsed) ?? []).Aggregate(ClusterFeatures.None, (all, name) =>
                all | (ClusterFeatures)Define.IndexOf("--cluster-features", name, ["none", "size", "means"])
            ),
            Missing = _missing(parsed),
            Learners = Library("--learners", _learners(parsed)) ?? Learners.Default,
            PropensityLearners = Library("--propensity-learners", _propensityLearners(parsed)),
            OutcomeLearners = Library("--outcome-learners", _outcomeLearners(parsed)),
            Folds = _folds(parsed),
            Repeats = _repeats(parsed),
            FoldColumn = _foldColumn(parsed),
            PropensityColumn = _propensityColumn(parsed),
            Clip = _clip(parsed),
            Dependence = _dependence(parsed),
            Estimator = _estimator(parsed),
            Subsample = _subsample(parsed),
            Threads = _threads(parsed),
        };
        return options with
        {
            Covariates = _covariates(parsed) ?? (options.UsesSharedCovariates ? usualCovariates : []),
            Level = _level(parsed) ?? options.Level,
            Seed = _seed(parsed) ?? options.Seed,
        };
    }

    // In a fixed order and once each, so that the way a list is written changes nothing.
    private static ILearner[]? Library(string option, string[]? names) =>
        names is null
            ? null
            :
            [
                .. names
                    .SelectMany(name => name == "all" ? Learners.Default.Select(learner => learner.Name) : [name])
                    .Select(name => Define.IndexOf(option, name, [.. Learners.All.Select(learner => learner.Name)]))
                    .Distinct()
                    .Order()
                    .Select(index => Learners.All[index]),
            ];
}
