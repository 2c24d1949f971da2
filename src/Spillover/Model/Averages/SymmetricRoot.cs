using MathNet.Numerics.LinearAlgebra;

namespace Spillover.Model.Averages;

/// <summary>A square root of a symmetric matrix whose negative eigenvalues are taken as zero.</summary>
internal static class SymmetricRoot
{
    /// <summary>Rows whose products are the matrix's entries.</summary>
    public static double[][] Of(double[][] matrix)
    {
        var decomposition = Matrix<double>.Build.DenseOfRowArrays(matrix).Evd(Symmetricity.Symmetric);
        double[] roots = [.. decomposition.EigenValues.Select(value => Math.Sqrt(Math.Max(0, value.Real)))];
        return Array.ConvertAll(decomposition.EigenVectors.ToRowArrays(), row =>
            row.Zip(roots, (value, root) => value * root).ToArray()
        );
    }
}
