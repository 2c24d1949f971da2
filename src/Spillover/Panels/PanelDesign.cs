using Spillover.Averages;
using Spillover.Data;
using Spillover.Fitting;
using Spillover.Nuisance;
using Spillover.Options;
using Spillover.Policies;
using Spillover.Preparation;
using Spillover.Responses;
using Spillover.Results;
using Spillover.Scheduling;
using Spillover.Studies;

namespace Spillover.Panels;

/// <summary>
/// Difference in differences with spillover. A row compares the outcomes of some units' periods as they were, which is the
/// policy value 1, with what they would have been with nobody treated. Each response has its own units in each of its three
/// means: everyone, the treated and the exposed.
/// </summary>
internal sealed class PanelDesign : IDesign
{
    private static readonly Estimand[] ByMean =
    [
        Estimand.Overall,
        Estimand.EffectOnTreated,
        Estimand.SpilloverOnExposed,
    ];

    private readonly Rollout _rollout;
    private readonly PanelCells _cells;
    private readonly PanelSums _sums;

    public PanelDesign(Sample sample, ISampling sampling, Rollout rollout, AnalysisOptions options)
    {
        _rollout = rollout;
        _cells = new PanelCells(rollout, options);
        if (Array.TrueForAll(_cells.Comparisons, comparison => comparison.IsPlacebo))
        {
            throw new InputException(
                "No exposed unit has both a period before its exposure and a control. Check the treatment's timing, "
                    + "give a smaller radius, or leave --comparison never out."
            );
        }

        SampleChecks.CheckClusters(sample, options);
        Remarks = Remarks.Join(
            sampling.CheckSamplingUnits(options),
            Remarks.Warning(UndatedStarts.Of(sample, rollout))
        );
        Exposures = ExposureInputs.Of(sample.Data, sample.Neighbourhood);
        Covariates = sample.Covariates;
        Populations = sampling.Average.Populations with { AreApart = true };
        Responses = [.. Name().Select((response, index) => response with { Sample = index })];
        _sums = new PanelSums(sample.Data, sampling.Average, rollout, _cells, Responses);
        SamplingFrame frame = sampling.Frame ?? throw new ArgumentException("A panel needs a frame.", nameof(sampling));
        bool isStratified = (options.Strata ?? options.Psu) is not null;
        if (isStratified && frame.Dependents is not null)
        {
            throw new InputException(
                "--strata and --psu need independent sampling units, which a connected network or map lacks. Leave them out."
            );
        }
        Frame = frame with
        {
            Totals = _sums.Totals(),
            Dependents = frame.Dependents ?? (isStratified ? null : new Dependents(new int[frame.Psus.Length + 1], [])),
        };
    }

    public PolicySet Policies { get; } =
        new(
            [
                new GridDescription(
                    "rollout",
                    [0, 1],
                    0,
                    new PolicyTraits(
                        "the treatment as it happened",
                        PolicyAxis.Linear,
                        "the treatment were rolled out as it was"
                    )
                ),
            ],
            [],
            Remarks.None
        );

    public ExposureInputs Exposures { get; }

    public Covariates Covariates { get; }

    public SamplingFrame Frame { get; }

    public Remarks Remarks { get; }

    public NamedResponse[] Responses { get; }

    public Populations Populations { get; }

    public IDesignDescription Describe(RunSettings settings) =>
        new PanelDescription(
            new PanelSummary
            {
                Periods = [.. _rollout.Periods.Select((_, period) => _rollout.Count(period))],
                ExposedFromStart = _rollout.Exposures.Count(0),
                WithoutControls = _cells.WithoutControls,
                WithoutOutcomes = _cells.WithoutOutcomes,
            },
            settings
        );

    public Fits Fit(Study study, int[] repeats, Workers workers, IProgress<double>? progress)
    {
        List<RepeatFit> fits = [];
        foreach (int index in repeats)
        {
            int[] folds = study.Sample.GivenFolds
                ?? Fold.Assign(Frame.Psus, study.FoldCount, study.Options.SeedFor("folds", index));
            var models = new PanelModels(study, _cells, folds, index, workers.Cancellation);
            ComparisonFit[] fitted = workers.Map(
                _cells.Comparisons.Length,
                models.Fit,
                progress is null ? null : new StageProgress(progress, fits.Count, repeats.Length)
            );
            var (points, influence) = _sums.Of(fitted, Frame);
            RepeatFit fit = new(index, folds, points, PanelModels.Summarise(fitted)) { Influence = influence };
            fits.Add(
                index == 0 && study.Sample.Reach is { } reach
                    ? fit with
                    {
                        Ranges = RangeProbe.Of(study, fit, reach),
                    }
                    : fit
            );
        }

        return new Fits([.. fits], Remarks.None);
    }

    private IEnumerable<NamedResponse> Name()
    {
        PanelCell[] cells = [.. _cells.Comparisons.SelectMany(comparison => comparison.Cells)];
        PanelCell[] after = Array.FindAll(cells, cell => cell.Since >= 0);
        Estimand[] Of(IEnumerable<PanelCell> own) =>
            [.. own.Select(cell => ByMean[cell.IsTreated ? 1 : 2]).Distinct().Order()];
        yield return NamedResponse.Outcome with
        {
            Only = [.. Of(after), ByMean[0]],
        };
        foreach (
            int ring in after
                .Select(cell => cell.Ring)
                .Where(ring => ring >= 0 && ring < _rollout.RingEnds.Length)
                .Distinct()
                .Order()
        )
        {
            yield return NamedResponse.Outcome with
            {
                Ring = _rollout.RingEnds[ring],
                Only = [ByMean[2]],
            };
        }
        foreach (var since in cells.GroupBy(cell => cell.Since).OrderBy(since => since.Key))
        {
            yield return NamedResponse.Outcome with
            {
                Since = since.Key,
                Only = Of(since),
            };
        }
    }
}
