using Spillover.Files;
using Spillover.Files.Saving;
using Spillover.Simulation;

namespace Spillover.Benchmarks;

/// <summary>
/// The tables of docs/validation.md, from the studies that benchmarks/validate.sh leaves in a folder.
/// </summary>
internal sealed class ValidationReport(string folder)
{
    public void Print()
    {
        string[] names =
        [
            .. Directory
                .GetDirectories(folder)
                .Where(SavedStudy.Exists)
                .Select(path => Path.GetFileName(path))
                .Order(StringComparer.Ordinal),
        ];
        if (names.Contains("replication"))
            PrintReplication();
        if (names.Contains("improvement"))
            PrintImprovement();

        foreach (string name in names.Where(name => name.StartsWith("survival", StringComparison.Ordinal)))
            PrintSurvival(name);
        Markdown.Table(
            [
                "Study",
                "Clusters",
                "Policy",
                "Failed",
                "Largest bias",
                "Mean RMSE",
                "Mean coverage",
                "Least coverage",
                "Band coverage",
                "Warned",
            ],
            from name in names.Where(name => !IsOfWarnings(name))
            from rows in Rows(name).GroupBy(row => (row.Clusters, row.Policy))
            select new[]
            {
                name,
                $"{rows.Key.Clusters}",
                rows.Key.Policy,
                $"{rows.First().Failed}",
                $"{rows.Max(row => Math.Abs(row.Bias)):F4}",
                $"{rows.Average(row => row.Rmse):F4}",
                Percent(rows.Average(row => row.Coverage)),
                Percent(rows.Min(row => row.Coverage)),
                Percent(rows.Average(row => row.BandCoverage)),
                Percent(rows.Average(row => row.Warned)),
            }
        );
        Markdown.Table(
            ["Study", "Estimates warned of", "Coverage without a warning", "Coverage with one"],
            names
                .Where(IsOfWarnings)
                .OrderBy(name => name.Length)
                .Select(name => (Name: name, Rows: Rows(name)))
                .Select(study =>
                    new[]
                    {
                        study.Name,
                        Percent(study.Rows.Average(row => row.Warned)),
                        Pooled(study.Rows, row => 1 - row.Warned, row => row.CoverageUnwarned),
                        Pooled(study.Rows, row => row.Warned, row => row.CoverageWarned),
                    }
                )
        );
    }

    private static bool IsOfWarnings(string name) => name.Split('-')[0] is "support" or "auto";

    private static string Percent(double fraction) => double.IsNaN(fraction) ? "" : $"{100 * fraction:F1}%";

    private static string Pooled(StudyRow[] rows, Func<StudyRow, double> weight, Func<StudyRow, double> value) =>
        Percent(rows.Where(row => weight(row) > 0).Sum(row => weight(row) * value(row)) / rows.Sum(weight));

    private static double GeometricMean(IEnumerable<double> values) => Math.Exp(values.Average(Math.Log));

    /// <summary>Rows that can vary, less the total effect at the reference, which is the direct effect again.</summary>
    private StudyRow[] Rows(string name) =>
        [
            .. SavedStudy
                .Load(Path.Combine(folder, name))
                .Rows.Where(row => row.Reference != row.Parameter && !double.IsNaN(row.Coverage)),
        ];

    private IEnumerable<IGrouping<string?, (StudyRow Ours, Func<string, double> Published)>> ByTable(string name)
    {
        Table published = DataFile.Read("tests/reference/published-tables.csv");
        StudyRow[] scored = Rows(name);
        (string?, double, string?) Key(int row) =>
            (published["policy"].Text(row), published["parameter"].Number(row), published["estimand"].Text(row));
        Func<string, double> Cells(int row) => column => published[column].Number(row);

        return Enumerable
            .Range(0, published.RowCount)
            .Join(
                scored,
                Key,
                ours => (ours.Policy, ours.Parameter, ours.Estimand.Name),
                (row, ours) => (Row: row, Ours: ours)
            )
            .GroupBy(pair => published["table"].Text(pair.Row), pair => (pair.Ours, Cells(pair.Row)));
    }

    /// <summary>Both studies have Monte Carlo error, and the published figures are rounded.</summary>
    private void PrintReplication() =>
        Markdown.Table(
            [
                "Table",
                "Direct effect at δ = 1: bias (published)",
                "Its coverage (published)",
                "Largest gap in bias",
                "Largest gap in coverage",
                "RMSE ÷ published",
            ],
            ByTable("replication")
                .Select(table =>
                {
                    var (direct, published) = table.Single(row =>
                        row.Ours is { Parameter: 1, Estimand: Estimand.Direct }
                    );
                    double bias = table.Max(row =>
                        Math.Abs(row.Ours.Bias - row.Published("glm_bias"))
                        / Math.Sqrt(2 * Math.Pow(row.Ours.BiasMcse, 2) + 1e-6 / 12)
                    );
                    double coverage = table.Max(row =>
                        Math.Abs(row.Ours.Coverage - row.Published("glm_coverage_percent") / 100)
                        / (Math.Sqrt(2) * row.Ours.CoverageMcse)
                    );
                    return new[]
                    {
                        table.Key ?? "",
                        $"{direct.Bias:F4} ({published("glm_bias")})",
                        $"{Percent(direct.Coverage)} ({published("glm_coverage_percent")}%)",
                        $"{bias:F1} errors",
                        $"{coverage:F1} errors",
                        $"{GeometricMean(table.Select(row => row.Ours.Rmse / row.Published("glm_rmse"))):F2}",
                    };
                })
        );

    private void PrintImprovement() =>
        Markdown.Table(
            [
                "Table",
                "RMSE ÷ published",
                "Mean coverage (published)",
                "Least coverage (published)",
                "Largest bias (published)",
            ],
            ByTable("improvement")
                .Concat(ByTable("improvement").SelectMany(table => table).GroupBy(_ => (string?)"all 60 rows"))
                .Select(table =>
                    new[]
                    {
                        table.Key ?? "",
                        $"{GeometricMean(table.Select(row => row.Ours.Rmse / row.Published("rmse"))):F3}",
                        $"{Percent(table.Average(row => row.Ours.Coverage))} "
                            + $"({table.Average(row => row.Published("coverage_percent")):F1}%)",
                        $"{Percent(table.Min(row => row.Ours.Coverage))} "
                            + $"({table.Min(row => row.Published("coverage_percent")):F1}%)",
                        $"{table.Max(row => Math.Abs(row.Ours.Bias)):F4} "
                            + $"({table.Max(row => Math.Abs(row.Published("bias")))})",
                    }
                )
        );

    private void PrintSurvival(string name)
    {
        Table published = DataFile.Read("tests/reference/survival-published.csv");
        StudyRow[] scored = Rows(name);
        var rows = (
            from row in Enumerable.Range(0, published.RowCount)
            let key = (published["parameter"].Number(row), published["horizon"].Number(row))
            from ours in scored
            where key == (ours.Parameter, ours.Horizon) && ours.Estimand.Name == published["estimand"].Text(row)
            select (Ours: ours, Rmse: published["rmse"].Number(row), Coverage: published["coverage"].Number(row))
        ).ToArray();
        string ratio = $"{GeometricMean(rows.Select(row => row.Ours.Rmse / row.Rmse)):F3}";
        string coverage =
            $"{Percent(rows.Average(row => row.Ours.Coverage))} ({Percent(rows.Average(row => row.Coverage))})";
        Markdown.Table(
            [$"{name}: RMSE ÷ published", "Mean coverage (published)"],
            [
                [ratio, coverage],
            ]
        );
    }
}
