using Spillover.Files;

namespace Spillover.Tests.Pipeline;

public class SharedWorkTests
{
    private const int Folds = 3;
    private const int Repeats = 2;

    private static readonly Table Nets = DataFile.Read(Path.Combine(Places.Root, "examples", "nets.csv"));

    private static readonly AnalysisOptions FirstRun = new()
    {
        Cluster = ["village"],
        Treatment = "net",
        Define = ["anaemic=haemoglobin < 11"],
        Outcomes = ["fever", "haemoglobin", "anaemic"],
        Covariates = ["age", "poor"],
        PropensityLearners = [Learners.Glm],
        OutcomeLearners = [Learners.Glm],
        Folds = Folds,
        Repeats = Repeats,
    };

    [Fact]
    public void A_first_run_with_three_outcomes_asks_both_its_questions_of_one_set_of_units()
    {
        var studies = Studies.Of(Nets, Request.Of(FirstRun), new(1, default)).ToArray();

        Units[] used =
        [
            .. from own in studies from estimation in own.Study.Estimations(own.Outcome) select estimation.Units,
        ];
        Assert.Equal(3 * 2, used.Length);
        Assert.Single(used.Select(units => units.Data).Distinct(ReferenceEqualityComparer.Instance));
    }

    [Fact]
    public void A_first_run_with_three_outcomes_fits_its_treatment_model_once_in_each_fold()
    {
        var (ofTreatment, ofOutcome) = (new Counted(), new Counted());

        AnalysisResult result = Analysis.Run(
            Nets,
            FirstRun with
            {
                PropensityLearners = [ofTreatment],
                OutcomeLearners = [ofOutcome],
            }
        );

        Assert.Equal(3, result.Estimates.Count(row => row.Estimand == Estimand.SlopeOwn));
        Assert.Contains(result.Estimates, row => row is { Estimand: Estimand.Direct, Outcome: "anaemic" });
        // The slopes fit one more split of each outcome.
        Assert.Equal((Folds * Repeats, 3 * Folds * (Repeats + 1)), (ofTreatment.Fits, ofOutcome.Fits));
    }

    private sealed class Counted : ILearner
    {
        private int _fits;

        public int Fits => _fits;

        public string Name => "counted";

        public IModel Fit(TrainingSet data, ulong seed, CancellationToken cancellation)
        {
            Interlocked.Increment(ref _fits);
            return Learners.Glm.Fit(data, seed, cancellation);
        }
    }
}
