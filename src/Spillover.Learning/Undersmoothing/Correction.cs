using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Undersmoothing;

/// <summary>
/// Gives back to an outcome model what cross-validation smoothed away. The best predictor is biased wherever the truth
/// bends, and so is the treatment model, and the product of the two biases an estimate. Noise in one model does not.
/// So along each bend, the residuals are fitted on a fine mesh with next to no penalty.
/// </summary>
internal sealed class Correction
{
    private const double Ridge = 0.25;

    // Each knot adds about one effective row's share to an estimate's variance.
    private const double RowsForKnot = 32;
    private const double RowsForKnotInAll = 6;
    private const int FewestKnots = 4;
    private const int MostKnots = 32;
    private const int MostKnotsInPair = 6;
    private const int MostKnotsInAll = 200;

    private readonly Mesh[] _meshes;
    private readonly int _corners;
    private readonly double[] _heights;

    private Correction(ValidatedFit fit, Mesh[] meshes)
    {
        _meshes = meshes;
        _corners = meshes.Sum(mesh => mesh.Corners);
        _heights = Heights(fit, meshes.Sum(mesh => mesh.Size));
    }

    /// <summary>Null if the fit is straight, or the rows are too few to afford a mesh.</summary>
    public static Correction? Of(ValidatedFit fit)
    {
        double rows = fit.EffectiveRows();
        double knots = Math.Min(rows / RowsForKnot, MostKnots);
        double left = Math.Min(rows / RowsForKnotInAll, MostKnotsInAll);
        if (knots < FewestKnots)
            return null;
        List<Mesh> meshes = [];
        foreach (Bend bend in Bends.Of(fit))
        {
            int eachWay =
                bend.Features.Length == 1 ? (int)knots : Math.Min((int)Math.Round(Math.Sqrt(knots)), MostKnotsInPair);
            var mesh = new Mesh(fit.Data, bend.Features, eachWay);
            if (mesh.Size > left)
                continue;
            meshes.Add(mesh);
            left -= mesh.Size;
        }
        return meshes.Count > 0 ? new Correction(fit, [.. meshes]) : null;
    }

    /// <summary>What each row's link gains, on the standardised scale.</summary>
    [MethodImpl(Kernels.Hot)]
    public double[] Shifts(ScaledFeatures features)
    {
        double[] shifts = new double[features.RowCount];
        Span<(int Knot, double Share)> corners = new (int, double)[_corners];
        for (int row = 0; row < shifts.Length; row++)
        {
            Locate(features, row, corners);
            foreach (var (knot, share) in corners)
                shifts[row] += share * _heights[knot];
        }
        return shifts;
    }

    /// <summary>One Newton step from the fit. Knots come in rising order, so the lower triangle is filled.</summary>
    [MethodImpl(Kernels.Hot)]
    private double[] Heights(ValidatedFit fit, int size)
    {
        double[] information = new double[size * size];
        double[] score = new double[size];
        Span<(int Knot, double Share)> corners = new (int, double)[_corners];
        for (int row = 0; row < fit.RowCount; row++)
        {
            Locate(fit.Data.Features, row, corners);
            for (int i = 0; i < corners.Length; i++)
            {
                var (knot, share) = corners[i];
                score[knot] += share * fit.Residuals[row];
                double weight = share * fit.Weights[row];
                Span<double> products = information.AsSpan(knot * size, size);
                foreach (var (other, otherShare) in corners[..(i + 1)])
                    products[other] += weight * otherShare;
            }
        }
        using var factor = new Cholesky(information, size, [.. Enumerable.Repeat(Ridge, size)]);
        return factor.Solve(score);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Locate(ScaledFeatures features, int row, Span<(int Knot, double Share)> corners)
    {
        int first = 0;
        foreach (Mesh mesh in _meshes)
        {
            mesh.Locate(features, row, first, corners);
            first += mesh.Size;
            corners = corners[mesh.Corners..];
        }
    }
}
