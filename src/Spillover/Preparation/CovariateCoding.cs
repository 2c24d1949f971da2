using System.Collections.Concurrent;
using MathNet.Numerics.Statistics;

namespace Spillover.Preparation;

/// <summary>One covariate as the models see it. Levels is null unless it has too many for indicators.</summary>
internal sealed record CodedCovariate(IReadOnlyList<Feature> Features, int[]? Levels, Messages Messages)
{
    public RowCount? Imputed { get; init; }

    /// <summary>How the models of chances see it, where that differs.</summary>
    public CodedCovariate? ForChances { get; init; }
}

/// <summary>What becomes of a category with many levels.</summary>
internal enum LargeCategory
{
    /// <summary>Learners see it by its levels' means.</summary>
    Encoded,

    /// <summary>Least squares takes out each level's mean.</summary>
    Absorbed,

    /// <summary>Only its common levels get indicators.</summary>
    Pooled,
}

/// <summary>What a nuisance model is of.</summary>
internal enum Modelled
{
    Treatment,
    Outcome,
    BeingSeen,
}

/// <summary>Turns covariates into features, once, on all the data, so that every fold and outcome has the same ones.</summary>
internal sealed class CovariateCoding(ClusteredData data, ColumnRoles roles)
{
    // Numbers are coded in one way for all.
    private readonly ConcurrentDictionary<(Column, LargeCategory?), CodedCovariate> _coded = new();

    public CodedCovariate[] Coded(LargeCategory use) => Coded(roles.Covariates, use);

    /// <summary>Every covariate, whichever model it was named for, and nothing of the neighbours.</summary>
    public ModelInputs Own(LargeCategory use) => Joined(Coded(use));

    /// <summary>The models' inputs for this outcome, less those that come from the columns named.</summary>
    public Covariates Inputs(
        LargeCategory use,
        Func<ModelInputs, Modelled, Feature[]> ofNeighbours,
        double[]? outcome = null,
        IEnumerable<string>? omitted = null
    )
    {
        Column[] columns = [.. (omitted ?? []).Select(name => data.Table[name])];
        CodedCovariate[] ForChances(CodedCovariate[] coded) =>
            Array.ConvertAll(coded, covariate => covariate.ForChances ?? covariate);
        ModelInputs Seeing(CodedCovariate[] coded, Modelled modelled)
        {
            ModelInputs own = Joined(coded) with { Outcome = outcome };
            return own with { Features = WithinLimit([.. own.Features, .. ofNeighbours(own, modelled)]) };
        }

        CodedCovariate[] named = Coded(roles.OutcomeCovariates.Except(columns), use);
        return new Covariates(
            Seeing(ForChances(Coded(roles.PropensityCovariates.Except(columns), use)), Modelled.Treatment),
            Seeing(named, Modelled.Outcome),
            Seeing(ForChances(named), Modelled.BeingSeen)
        );
    }

    private CodedCovariate[] Coded(IEnumerable<Column> columns, LargeCategory use) =>
        [
            .. columns.Select(column =>
                _coded.GetOrAdd((column, IsCategory(column) ? use : null), _ => Code(column, use))
            ),
        ];

    private bool IsCategory(Column column) =>
        column.Kind == ColumnKind.Category ? !YesNo.CoversAll(column.Levels) : roles.Categorical.Contains(column);

    private static ModelInputs Joined(CodedCovariate[] coded) =>
        new(
            WithinLimit([.. coded.SelectMany(covariate => covariate.Features)]),
            [.. coded.Select(covariate => covariate.Levels).OfType<int[]>()]
        );

    private static Feature[] WithinLimit(Feature[] features) =>
        features.Length <= Limits.Features
            ? features
            : throw new InputException(
                $"The covariates make {features.Length.Grouped()} features, and the limit is {Limits.Features}. Use fewer covariates, or merge categories."
            );

    private CodedCovariate Code(Column column, LargeCategory use)
    {
        if (!roles.Categorical.Contains(column))
            column.RequireSound();
        CodedCovariate coded = IsCategory(column) ? CodeCategory(column, use) : CodeNumbers(column);
        coded = coded with { Features = Varying(coded.Features) };

        int missing = 0;
        foreach (int row in data.SourceRows)
            missing += column.IsMissing(row) ? 1 : 0;
        if (coded is { Features.Count: 0, Levels: null })
        {
            var constant = new Notice(
                "constant-covariate",
                $"The covariate {column.Name.Quoted()} "
                    + $"{(missing > 0 ? "has no values" : "is constant")} in the rows used, and is left out."
            );
            return coded with { Messages = Messages.Join(coded.Messages, Messages.Noticing(constant)) };
        }

        return missing == 0
            ? coded
            : coded with
            {
                Imputed = new RowCount(column.Name, RowCount.ImputedReason, missing) { IsImputed = true },
            };
    }

    private static Feature[] Varying(IEnumerable<Feature> features) => [.. features.Where(feature => feature.Varies)];

    private CodedCovariate CodeNumbers(Column column)
    {
        var messages = Messages.Noticing(
            column.Kind == ColumnKind.Category ? null : NumberChecks.Check(column, data.SourceRows)
        );
        double[] values = FeatureMatrix.Gather(YesNo.NumbersOf(column) ?? [], data.SourceRows);
        if (!values.Contains(double.NaN))
            return new CodedCovariate([new Feature(column.Name, values)], null, messages);

        double[] known = Array.FindAll(values, double.IsFinite);
        double median = known.Length > 0 ? ArrayStatistics.MedianInplace(known) : 0;
        Feature[] features =
        [
            new(column.Name, Array.ConvertAll(values, value => double.IsNaN(value) ? median : value)),
            new($"{column.Name} is missing", Array.ConvertAll(values, value => double.IsNaN(value) ? 1.0 : 0)),
        ];
        return new CodedCovariate(features, null, messages);
    }

    private CodedCovariate CodeCategory(Column column, LargeCategory use)
    {
        var category = new CategoryCoding(column, data, isAbsorbed: use == LargeCategory.Absorbed);
        if (use == LargeCategory.Absorbed && category.HasManyLevels)
        {
            return new CodedCovariate(
                [],
                category.Levels(),
                category.InspectSpelling(roles.Categorical.Contains(column))
            );
        }
        return new CodedCovariate(
            category.Indicators(),
            category.IsLarge && use == LargeCategory.Encoded ? category.Levels() : null,
            category.Inspect(
                wasAskedFor: roles.Categorical.Contains(column),
                encodesLevels: use == LargeCategory.Encoded
            )
        )
        {
            ForChances =
                use != LargeCategory.Encoded ? null
                : category.IsSparse ? new CodedCovariate([], category.Levels(), Messages.None)
                : category.IndicatorsOfRareBaseline() is { } indicators
                    ? new CodedCovariate(Varying(indicators), null, Messages.None)
                : null,
        };
    }
}
