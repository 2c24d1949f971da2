namespace Spillover.Averages;

/// <summary>A square root of a symmetric matrix whose negative eigenvalues are taken as zero, by Jacobi's rotations.</summary>
internal static class SymmetricRoot
{
    private const int MostSweeps = 30;
    private const double Negligible = 1e-12;

    /// <summary>Rows whose products are the matrix's entries. The matrix is overwritten.</summary>
    public static double[][] Of(double[][] matrix)
    {
        int size = matrix.Length;
        double[][] vectors =
        [
            .. Enumerable
                .Range(0, size)
                .Select(row => Enumerable.Range(0, size).Select(column => row == column ? 1.0 : 0).ToArray()),
        ];
        double least = Negligible * Enumerable.Range(0, size).Min(row => matrix[row][row]);
        bool isDiagonal = false;
        for (int sweep = 0; sweep < MostSweeps && !isDiagonal; sweep++)
        {
            isDiagonal = true;
            for (int p = 0; p < size; p++)
            {
                for (int q = p + 1; q < size; q++)
                {
                    if (!(Math.Abs(matrix[p][q]) > least))
                        continue;
                    isDiagonal = false;
                    Rotate(matrix, vectors, p, q);
                }
            }
        }

        return Array.ConvertAll(vectors, row =>
            row.Select((value, column) => value * Math.Sqrt(Math.Max(0, matrix[column][column]))).ToArray()
        );
    }

    private static void Rotate(double[][] matrix, double[][] vectors, int p, int q)
    {
        var (sine, cosine) = Math.SinCos(Math.Atan(2 * matrix[p][q] / (matrix[q][q] - matrix[p][p])) / 2);
        (double, double) Turned(double first, double second) =>
            (cosine * first - sine * second, sine * first + cosine * second);
        foreach (double[] row in matrix.Concat(vectors))
            (row[p], row[q]) = Turned(row[p], row[q]);
        for (int column = 0; column < matrix.Length; column++)
            (matrix[p][column], matrix[q][column]) = Turned(matrix[p][column], matrix[q][column]);
    }
}
