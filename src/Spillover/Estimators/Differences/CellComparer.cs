using System.Buffers;
using System.Runtime.CompilerServices;
using Spillover.Learning.Stacking;

namespace Spillover.Estimators.Differences;

/// <summary>
/// Compares the cells of one comparison with their controls, for all units and for each group. docs/panels.md has
/// the formulas.
/// </summary>
internal sealed class CellComparer
{
    // Threshold: A cell is left unadjusted without so many more controls than covariates, which least squares needs.
    private const int FewestSpare = 4;

    // Threshold: A control's leverage is cut to this, so that its corrected residual stays finite.
    private const double GreatestLeverage = 0.9;

    private readonly PanelTask _task;
    private readonly CohortPeriod _comparison;
    private readonly ComparisonFit _fit;
    private readonly double[] _after;
    private readonly double[] _weights;
    private readonly CovariatesThen? _covariates;
    private readonly ControlPlane? _plane;
    private readonly double[]? _leverages;
    private readonly bool _isUnadjusted;

    public CellComparer(PanelTask task, CohortPeriod comparison, ComparisonFit fit)
    {
        _task = task;
        _comparison = comparison;
        _fit = fit;
        _after = task.Design.Outcome.ByPeriod[comparison.Period];
        _weights = task.Design.Outcome.Weights.Of(comparison.Base, comparison.Period);
        _covariates = task.Units.Roles.Covariates is [] ? null : task.Design.Rollout.Covariates.At(comparison.Base);
        if (_covariates is null && !task.AdjustsForSize(comparison.Controls))
            return;

        ModelInputs inputs = task.Design.Rollout.Covariates.At(comparison.Base).Inputs.OfOutcome;
        _plane = new ControlPlane(inputs.Features, comparison.Controls);
        if (fit.OfControls is not null)
            return;

        // Too few controls to cross-fit can still be enough for least squares.
        _isUnadjusted =
            inputs.LargeCategories.Count > 0
            || (inputs.Features.Count > 0 && comparison.Controls.Length < _plane.Size + FewestSpare);
        if (_isUnadjusted || _plane.Size == 0)
        {
            _plane = null;
            return;
        }

        var (ofControls, ofMembers) = _plane.Fit(Array.ConvertAll(comparison.Controls, Change), comparison.Members);
        _fit = fit with
        {
            OfControls = ofControls,
            OfMembers = ofMembers,
            Learners = [.. fit.Learners, ("trend", [new LearnerOutcome("least squares", 1, null, null)])],
        };
        _leverages = Array.ConvertAll(_covariates is null ? OfPsus(_plane.Leverages()) : _plane.Leverages(), leverage =>
            Math.Min(leverage, GreatestLeverage)
        );
    }

    public (List<ComparedCell> Cells, (string Model, IReadOnlyList<LearnerOutcome> Learners)[] Learners) Compare()
    {
        using var scratch = new Scratch();
        Span<double> residuals = scratch.Unset(_comparison.Controls.Length).Span;
        Span<double> shares = scratch.Unset(residuals.Length).Span;
        int[] unchanged = FillResiduals(residuals);
        List<ComparedCell> cells = [];
        for (int set = 0; set < _task.Sets.Length; set++)
        {
            Overlap? overlap = _covariates is null
                ? null
                : new Overlap(_covariates.Roles, InSet(_comparison.Controls, set));
            foreach (var (place, cell) in _comparison.Cells.Index())
            {
                int[] units = InSet(cell.Units, set);
                if (units is [] || !FillShares(shares, set, units, _fit.Odds[place]))
                    continue;
                var side = new ControlSide(
                    _task,
                    _comparison.Controls,
                    shares,
                    residuals,
                    _plane?.Carrying([.. shares], _plane.MeanOf(units, _weights)),
                    _leverages
                );
                cells.Add(
                    new ComparedCell(cell, set, _comparison.Period, Members(units, side.Mean), side)
                    {
                        Unmatched = overlap?.Unmatched(units, _weights) ?? [],
                        UnchangedControls = SharesAt(unchanged, shares),
                        IsUnadjusted = _isUnadjusted,
                    }
                );
            }
        }

        return (cells, _fit.Learners);
    }

    /// <summary>A cluster's units share their number of neighbours, so each has the leverage of them all.</summary>
    private double[] OfPsus(double[] leverages)
    {
        int[] psus = FeatureMatrix.Gather(_task.PsuOf, _comparison.Controls);
        double[] totals = new double[_task.PsuCount];
        for (int place = 0; place < psus.Length; place++)
            totals[psus[place]] += leverages[place];
        return FeatureMatrix.Gather(totals, psus);
    }

    private (int, double)[] SharesAt(int[] places, ReadOnlySpan<double> shares)
    {
        var found = new (int, double)[places.Length];
        foreach (var (index, place) in places.Index())
            found[index] = (_task.PsuOf[_comparison.Controls[place]], shares[place]);
        return found;
    }

    private double Change(int unit) => _after[unit] - _comparison.Before[unit];

    private int[] InSet(int[] units, int set) =>
        set == 0 && _task.Design.Outcome.Weights.AreEqual
            ? units
            : Array.FindAll(units, unit => _task.IsIn(set, unit) && _weights[unit] > 0);

    /// <summary>Returns the places of the controls whose outcome did not change.</summary>
    [MethodImpl(Kernels.Hot)]
    private int[] FillResiduals(Span<double> residuals)
    {
        List<int> unchanged = [];
        for (int place = 0; place < residuals.Length; place++)
        {
            if ((residuals[place] = Change(_comparison.Controls[place])) == 0)
                unchanged.Add(place);
        }

        if (_fit.OfControls is { } predicted)
            Kernels.AddScaled(residuals, -1, predicted);
        return [.. unchanged];
    }

    /// <summary>Returns whether the set has any control.</summary>
    [MethodImpl(Kernels.Hot)]
    private bool FillShares(Span<double> shares, int set, int[] units, double[]? odds)
    {
        int[] controls = _comparison.Controls;
        for (int place = 0; place < shares.Length; place++)
            shares[place] = _task.IsIn(set, controls[place]) ? _weights[controls[place]] * (odds?[place] ?? 1) : 0;
        double total = Kernels.Sum(shares);
        if (total == 0)
            return false;
        double inverse = 1 / total;
        foreach (ref double share in shares)
            share *= inverse;

        // The learners take no weights, so their odds are those of the unweighted units.
        if (odds is not null && !_task.Design.Outcome.Weights.AreEqual)
        {
            var plane = new ControlPlane(_covariates!.Inputs.OfTreatment.Features, controls);
            double[] tilted = [.. shares];
            plane.Tilt(tilted, plane.MeanOf(units, _weights));
            tilted.CopyTo(shares);
        }

        return true;
    }

    [MethodImpl(Kernels.Hot)]
    private ArraySegment<ComparedUnit> Members(int[] units, double controlsMean)
    {
        ComparedUnit[] compared = ArrayPool<ComparedUnit>.Shared.Rent(units.Length);
        for (int place = 0; place < units.Length; place++)
        {
            int unit = units[place];
            double predicted = _fit.OfMembers?[Array.BinarySearch(_comparison.Members, unit)] ?? 0;
            compared[place] = new(
                _task.PsuOf[unit],
                _weights[unit],
                _after[unit],
                Change(unit) - predicted - controlsMean,
                Change(unit) == 0
            );
        }

        return new(compared, 0, units.Length);
    }
}
