using Spillover.Data;
using Spillover.Exposure;
using Spillover.Files.Designs;
using Spillover.Learning;
using Spillover.Learning.Numerics;
using Spillover.Learning.Stacking;
using Spillover.Neighbourhoods;
using Spillover.Nuisance;
using Spillover.Pipeline;
using Spillover.Policies;
using Spillover.Responses;
using Spillover.Simulation;
using Spillover.Studies;

namespace Spillover.Benchmarks;

/// <summary>
/// The direct effect's bias is the product of the two models' errors. This measures that product on fresh units, for
/// each library of learners, which takes far fewer fits than a study does.
/// </summary>
internal static class ConfoundingReport
{
    private const double TrainingShare = 0.8;

    public static void Print(int draws, string[] paths)
    {
        IReadOnlyList<ILearner>[] libraries =
        [
            [Learners.Gam],
            [Learners.Mars],
            [Learners.Boost],
            [Learners.Nnet],
            Learners.Default,
        ];
        Markdown.Table(
            ["Design: bias in standard errors (outcome RMSE)", "gam", "mars", "boost", "nnet", "default"],
            paths.Select(path =>
                (string[])
                    [
                        Path.GetFileName(path),
                        .. libraries.Select(library =>
                        {
                            Design design = DesignFile.Parse(path, DesignFile.TextOf(path));
                            var errors = ParallelEnumerable
                                .Range(0, draws)
                                .Select(draw => Errors(design, library, (ulong)draw))
                                .ToArray();
                            return $"{errors.Average(error => error.Bias):F2} ({errors.Average(error => error.Rmse):F3})";
                        }),
                    ]
            )
        );
    }

    private static (double Bias, double Rmse) Errors(Design design, IReadOnlyList<ILearner> library, ulong draw)
    {
        var options = new AnalysisOptions
        {
            Cluster = [Design.ClusterColumn],
            Treatment = "A",
            Outcome = "Y",
            Covariates = [.. design.VisibleCovariates],
            Policies = [PolicyGrid.Parse("cips:1")],
        };
        Study study = StudyAssembly.Of(Simulator.Draw(design, (int)(TrainingShare * design.Clusters), draw), options);
        ClusteredData data = study.Data;
        var features = FoldFeatures.ForOutcome(data, study.Sample.Covariates.OfOutcome, []);
        int[] units = Kernels.Sequence(data.UnitCount);
        List<double[]> inputs = ExposureInputs.Of(data, new WholeCluster(data)).Columns(features, units);

        var random = new RandomStream(draw);
        var fresh = new Population(design, 3000, (_, _) => random.NextUniform());
        int count = fresh.Data.UnitCount;
        double[][] covariates = [.. design.VisibleCovariates.Select(fresh.Data.Values)];
        Ensemble Fit(IEnumerable<double[]> columns, double[] response, bool isBinary) =>
            SuperLearner.Fit(
                library,
                new TrainingSet(new FeatureMatrix(units.Length, columns), response, data.ClusterOf, isBinary),
                draw,
                default
            );

        double[] fittedChances = new double[count];
        Fit(features.At(units), inputs[0], isBinary: true).Predict(new FeatureMatrix(count, covariates), fittedChances);
        Ensemble outcome = Fit(inputs, data.Outcome, data.OutcomeIsBinary);

        int[] treatedNeighbours = Array.ConvertAll(fresh.Data.ClusterOf, cluster =>
            random.NextBelow(fresh.Data.Clusters[cluster].Size)
        );
        double[] shares =
        [
            .. treatedNeighbours.Select(
                (treated, unit) => OutcomeTable.Share(treated, fresh.Data.Clusters[fresh.Data.ClusterOf[unit]].Size - 1)
            ),
        ];
        double bias = 0;
        double squares = 0;
        double variance = 0;
        foreach (int own in (int[])[0, 1])
        {
            double[] fitted = new double[count];
            outcome.Predict(
                new FeatureMatrix(
                    count,
                    [
                        [.. Enumerable.Repeat<double>(own, count)],
                        shares,
                        .. covariates,
                    ]
                ),
                fitted
            );
            for (int unit = 0; unit < count; unit++)
            {
                double truth = fresh.OutcomeMean(unit, own, treatedNeighbours[unit]);
                double chance = Math.Abs(1 - own - fresh.Propensities[unit]);
                double fittedChance = Math.Clamp(Math.Abs(1 - own - fittedChances[unit]), 0.001, 0.999);
                bias += (2 * own - 1) * (chance / fittedChance - 1) * (truth - fitted[unit]) / count;
                squares += Math.Pow(truth - fitted[unit], 2) / (2 * count);
                variance += (data.OutcomeIsBinary ? truth * (1 - truth) : 1) / chance / count;
            }
        }
        return (bias / Math.Sqrt(variance / (design.Clusters * design.Sizes.Mean)), Math.Sqrt(squares));
    }
}
