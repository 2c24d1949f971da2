using System.Numerics;

namespace Spillover.Estimators.Regression.Redraws;

/// <summary>
/// The covariates whose balance is judged, net of the lottery's own. Their basis starts with the
/// lottery's columns, so what its later columns remove from a term is all that balance needs. It
/// is mostly the regression's basis, and then a redraw takes no further pass over the rows.
/// </summary>
internal sealed class BalancedCovariates
{
    private const int Most = 30;

    // A covariate that the basis left out as the lottery's own has none of its squares there, and any other has all.
    private const double SpannedShare = 0.5;

    private readonly OrthonormalBasis _basis;
    private readonly int _ofLottery;
    private readonly double[][] _directions;

    public BalancedCovariates(RegressionPlan plan, OrthonormalBasis ofRegression)
    {
        RegressionRows rows = ofRegression.Rows;
        Feature[] covariates = [.. plan.Model.Adjustment.Covariates.Take(Most)];
        OrthonormalBasis lottery =
            covariates is [] && plan.Model.Adjustment.Derived.Count == 0
                ? ofRegression
                : plan.Model.OfDesign.Basis(rows).Basis;
        bool absorbsMore =
            covariates is not [] && plan.Model.Adjustment.Categories.Count > plan.Model.OfDesign.Categories.Count;
        _basis = absorbsMore ? (plan.Model.OfDesign with { Covariates = covariates }).Basis(rows).Basis : ofRegression;
        _ofLottery = lottery.Columns.Length;

        var judged = covariates
            .Select(covariate => (covariate.Name, Direction: Direction(rows.Column(covariate.Values), lottery)))
            .Where(covariate => Kernels.Dot(covariate.Direction, covariate.Direction) > SpannedShare)
            .ToArray();
        Names = Array.ConvertAll(judged, covariate => covariate.Name);
        _directions = Array.ConvertAll(judged, covariate => covariate.Direction);
    }

    public string[] Names { get; }

    /// <summary>Each covariate's correlation with each term, and the terms' products, net of the lottery alone.</summary>
    public (Vector<double>[] Correlations, Vector<double>[] Products) Compare(DrawnLanes drawn, SlopeTerm[] terms)
    {
        RedrawnTerms net = drawn.Terms(_basis, terms);
        Vector<double>[][] removed = Array.ConvertAll(net.Removed, amounts => amounts[_ofLottery..]);
        int count = terms.Length;
        Vector<double>[] products =
        [
            .. net.Gram.Select((left, cell) => left + LaneKernels.Dot(removed[cell / count], removed[cell % count])),
        ];
        Vector<double> Correlation(double[] direction, int term) =>
            LaneKernels.Dot(direction, removed[term]) / Vector.SquareRoot(products[term * count + term]);

        return (
            [.. _directions.SelectMany(direction => terms.Select((_, term) => Correlation(direction, term)))],
            products
        );
    }

    /// <summary>What the lottery leaves of a covariate, with unit length, in the basis's later columns.</summary>
    private double[] Direction(double[] values, OrthonormalBasis lottery)
    {
        if (lottery.Remove(values) is not > 0)
            return [];
        double length = Math.Sqrt(Kernels.Dot(values, values));
        return Array.ConvertAll(_basis.Columns[_ofLottery..], column => Kernels.Dot(column, values) / length);
    }
}
