using Spillover.Averages;
using Spillover.Data;
using Spillover.Exposure;
using Spillover.Neighbourhoods;
using Spillover.Policies;
using Spillover.Preparation;
using Spillover.Responses;
using Spillover.Results;
using Spillover.Scheduling;
using Spillover.Studies;

namespace Spillover.Networks;

/// <summary>
/// Adds the spillover from each ring of neighbours. A ring is a study of its own, in which the neighbours are that ring and the
/// other rings' treatments stay as they are. Its series follow the main study's, as further responses.
/// </summary>
internal sealed class RingDesign(Study whole, Study[] rings) : DesignExtension(whole.Design)
{
    private static readonly Estimand[] Spillovers =
    [
        Estimand.SpilloverTreated,
        Estimand.SpilloverUntreated,
        Estimand.SpilloverIneligible,
    ];

    public override SamplingFrame? Frame =>
        base.Frame is { } frame && whole.Sample.Averaged is not null
            ? frame with
            {
                Totals = [.. frame.Totals, .. rings.SelectMany(ring => ring.Design.Frame!.Totals)],
            }
            : base.Frame;

    public static Study Extend(Study whole, Func<Sample, Study> assemble)
    {
        Study[] rings = [.. whole.Sample.Rings.Select(ring => assemble(SampleOf(whole, ring.Neighbours)))];
        Layout layout = whole.Header.Layout;
        if (Array.Exists(rings, ring => !ring.Header.Layout.Groups.SequenceEqual(layout.Groups)))
        {
            throw new InputException(
                "In some group, no unit has a neighbour in one of the rings. Merge groups, or widen the rings."
            );
        }
        NamedResponse[] further =
        [
            .. from ring in whole.Sample.Rings.Index()
            from response in layout.Responses
            select response with
            {
                Ring = ring.Item.Outer,
                Only = Spillovers,
                Sample = whole.Sample.Averaged is null ? 0 : 1 + ring.Index,
            },
        ];
        return whole with
        {
            Design = new RingDesign(whole, rings),
            Header = whole.Header with { Layout = layout with { Responses = [.. layout.Responses, .. further] } },
        };
    }

    public override Fits Fit(Study study, int[] repeats, Workers workers, IProgress<double>? progress)
    {
        Fits fits = base.Fit(whole, repeats, workers, Stage(progress, 0));
        foreach (var (place, ring) in rings.Index())
        {
            Study alike = ring with { Options = ring.Options with { Shape = fits.Repeats[0].Shape.Kind } };
            RepeatFit[] added = ring.Design.Fit(alike, repeats, workers, Stage(progress, 1 + place)).Repeats;
            fits = fits with { Repeats = [.. fits.Repeats.Zip(added, Join)] };
        }

        return fits;
    }

    private static Sample SampleOf(Study whole, INeighbourhood ring)
    {
        Sample sample = whole.Sample;
        double[] treatment = Array.ConvertAll(sample.Data.Treatment, own => (double)own);
        Feature[] shares =
        [
            .. from other in sample.Rings
            where other.Neighbours != ring
            select new Feature(
                $"share treated in the ring to {other.Outer.Exact()}",
                [
                    .. other
                        .Neighbours.Totals(treatment)
                        .Select((count, unit) => OutcomeTable.Share((int)count, other.Neighbours.Count(unit))),
                ]
            ),
        ];
        ModelInputs Seeing(ModelInputs inputs) => inputs with { Features = [.. inputs.Features, .. shares] };
        Covariates Extended(Covariates covariates) =>
            covariates with
            {
                OfOutcome = Seeing(covariates.OfOutcome),
                OfBeingSeen = Seeing(covariates.OfBeingSeen),
            };
        return sample with
        {
            Neighbourhood = ring,
            Covariates = Extended(sample.Covariates),
            BenchmarkCovariates = sample.BenchmarkCovariates is { } reduced ? Extended(reduced) : null,
            Averaged = NeighboursPolicy.Reached(whole.Options.Policies, sample.Data, ring),
            OmittedVariables = [],
            Rings = [],
        };
    }

    private static RepeatFit Join(RepeatFit first, RepeatFit ring) =>
        first with
        {
            Points = [.. first.Points, .. ring.Points],
            Influence = [.. first.Influence, .. ring.Influence],
            Sensitivity = first.Sensitivity is { } sums ? Join(sums, ring.Sensitivity!) : null,
            Benchmark = first.Benchmark is { } without
                ? new BenchmarkFit(
                    Join(without.Sensitivity, ring.Benchmark!.Sensitivity),
                    [.. without.Means, .. ring.Benchmark.Means]
                )
                : null,
        };

    private static SensitivitySums Join(SensitivitySums first, SensitivitySums ring) =>
        first with
        {
            Slices = [.. first.Slices, .. ring.Slices],
        };

    private StageProgress? Stage(IProgress<double>? progress, int stage) =>
        progress is null ? null : new(progress, stage, 1 + rings.Length);
}
