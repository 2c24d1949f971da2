using Spillover.Averages;
using Spillover.Data;
using Spillover.Results;
using Spillover.Scheduling;
using Spillover.Studies;

namespace Spillover.Fitting;

/// <summary>Shows how strong a known confounder is, by fitting without it.</summary>
internal static class Benchmark
{
    /// <summary>The first repeat again, with the same folds, policies, shape and kind of dependence, but these covariates.</summary>
    public static BenchmarkFit Fit(
        Study study,
        TreatmentSource source,
        Covariates reduced,
        RepeatFit first,
        Workers workers
    )
    {
        study = study with
        {
            Sample = study.Sample with { Covariates = reduced },
            Options = study.Options with
            {
                Shape = first.Shape.Kind,
                Dependence = first.Nuisance?.Sigma is null ? Dependence.None : Dependence.Intercept,
            },
        };
        RepeatFit without = new CrossFitter(study, source, workers).Fit([0], null).Fits.Repeats[0];
        return new BenchmarkFit(without.Sensitivity!, [.. without.Influence.Select(Mean)]);

        double Mean(double[] sums, int series)
        {
            int population = study.Header.Layout.PopulationOf(series, study.Header.PolicyValues);
            IPooling pooling = SamplingFrame.Pooling(study.Design.Frame, without.Folds, population);
            return pooling.Centre(sums, new double[pooling.Parts]);
        }
    }
}
