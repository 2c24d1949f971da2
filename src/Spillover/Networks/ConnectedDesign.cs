using Spillover.Fitting;
using Spillover.Neighbourhoods;
using Spillover.Preparation;
using Spillover.Scheduling;
using Spillover.Studies;

namespace Spillover.Networks;

/// <summary>One network or one map. Its fit also asks whether dependence goes further than was assumed.</summary>
internal sealed class ConnectedDesign : DesignExtension
{
    private readonly IReach _reach;

    public ConnectedDesign(IDesign inner, IReach reach, AnalysisOptions options)
        : base(inner)
    {
        _reach = reach;
        if ((options.Strata ?? options.Psu) is not null)
        {
            throw new InputException(
                "--strata and --psu need independent sampling units, which a connected network or map lacks. "
                    + "Leave them out, or name independent blocks with --cluster and no --connected."
            );
        }
    }

    public override Fits Fit(Study study, int[] repeats, Workers workers, IProgress<double>? progress)
    {
        Fits fits = base.Fit(study, repeats, workers, progress);
        return
            fits.Repeats is [{ Index: 0 } first, .. var later]
            && study.Sample.Neighbourhood is not LinkedUnits { Around: not null }
            ? fits with
            {
                Repeats = [first with { Ranges = RangeProbe.Of(study, first, _reach) }, .. later],
            }
            : fits;
    }
}
