using MathNet.Numerics.Statistics;

namespace Spillover.Designs.Trials;

/// <summary>
/// Counts each arm, and checks the randomisations by analysing each covariate as if it were the outcome.
/// </summary>
internal sealed class TrialTally(Units units, TrialDesign trial, IOutcome outcome)
{
    private readonly ClusteredData _data = units.Data;
    private readonly ArmMeans[] _means = Arrays.Of(trial.Values.Length, arm => new ArmMeans(units.Data, trial, 0, arm));
    private readonly BlockedPooling _ofAll = new(trial.Blocks, 0);
    private readonly BlockedPooling _ofEligible = new(trial.Blocks, trial.Average.Populations.Of(0, 1));

    public TrialSummary Summarise() =>
        new()
        {
            Blocks = trial.BlockOf.Max() + 1,
            Assignment = trial.Assignment,
            CountDispersion = trial.Dispersion.Ratio,
            IsOverdispersed = trial.Dispersion.IsExcessive,
            Arms = Arrays.Of(trial.Values.Length, Arm),
            Balance =
            [
                .. units.InputsAsNamed(LargeCategory.Encoded).OfOutcome.Features.SelectMany(Balance),
                .. Groups().SelectMany(Balance).Where(check => check.Within),
            ],
        };

    /// <summary>The groups' column, if it is no covariate, as indicators: treatment may have gone by it.</summary>
    private IEnumerable<Feature> Groups() =>
        units.Roles.By is not { } by || units.Roles.Covariates.Contains(by)
            ? []
            : units
                .Sampling.GroupNames.Select(
                    (group, index) =>
                        new Feature(
                            $"{by.Name} = {group}",
                            Arrays.Of(_data.UnitCount, unit => trial.Average.GroupOf(unit) == index ? 1.0 : 0)
                        )
                )
                .Skip(1);

    private ArmSummary Arm(int arm)
    {
        Cluster[] clusters = Array.FindAll(_data.Clusters, cluster => trial.ArmOf[cluster.Index] == arm);
        int[] members = ClusteredData.UnitsOf(clusters);
        double TakeUp(int assigned) =>
            members
                .Where(unit => _data.Treatment[unit] == assigned && _data.IsEligible(unit))
                .Select(unit => trial.Received?[unit] ?? double.NaN)
                .Where(double.IsFinite)
                .DefaultIfEmpty(double.NaN)
                .Average();

        return new ArmSummary
        {
            Arm = trial.Values[arm],
            Name = trial.Names[arm],
            Clusters = clusters.Length,
            Units = members.Length,
            ShareTreated = _data.EligibleIn(clusters).Select(unit => _data.Treatment[unit]).DefaultIfEmpty().Average(),
            ClustersWithoutTreated = clusters.Count(cluster => cluster.TreatedCount == 0),
            ClustersWithoutUntreated = clusters.Count(cluster => cluster.TreatedCount == cluster.EligibleCount),
            MissingOutcomes = _data
                .MeasuredIn(clusters)
                .Select(unit => double.IsNaN(outcome.Coded.Values[unit]) ? 1 : 0)
                .DefaultIfEmpty()
                .Average(),
            TakeUpIfAssigned = TakeUp(1),
            TakeUpIfNot = TakeUp(0),
        };
    }

    private IEnumerable<BalanceCheck> Balance(Feature covariate)
    {
        double spread = ArrayStatistics.StandardDeviation(covariate.Values);
        double centre = covariate.Values.Average();
        var standard = new AdjustedOutcome(
            Array.ConvertAll(covariate.Values, value => (value - centre) / spread),
            null
        );
        double[][][] series = Array.ConvertAll(_means, arm => arm.Series(standard));
        return Enumerable
            .Range(0, series.Length)
            .SelectMany(arm =>
                new[]
                {
                    Check(covariate, arm, false, series[arm][0], series[trial.Reference][0]),
                    Check(covariate, arm, true, series[arm][1], series[arm][2]),
                }
            )
            .OfType<BalanceCheck>();
    }

    private BalanceCheck? Check(Feature covariate, int arm, bool within, double[] first, double[] second)
    {
        IPooling pooling = within ? _ofEligible.Between(arm, arm) : _ofAll.Between(arm, trial.Reference);
        double[] deviations = new double[pooling.Length];
        double difference = pooling.Centre([.. first.Zip(second, (a, b) => a - b)], deviations);
        double error = Math.Sqrt(Kernels.Dot(deviations, deviations));

        // A covariate of the cluster cannot differ within it.
        return !(error > 1e-9)
            ? null
            : new BalanceCheck
            {
                Covariate = covariate.Name,
                Arm = trial.Names[arm],
                Within = within,
                Difference = difference,
                PValue = new Student(
                    pooling.DegreesOfFreedom(deviations, Student.EffectiveDegreesOfFreedom(deviations, error)),
                    pooling.SmallSampleFactor
                ).Tail(difference / error),
            };
    }
}
