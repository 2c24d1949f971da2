namespace Spillover.Model.Lotteries;

/// <summary>
/// The variance over a lottery that is drawn again. A series has four blocks of deviations: its score in each of some
/// redraws; the same with a random sign for each assignment unit, if those hold several units; CR2's by assignment unit; and CR2's by cluster.
/// All are linear in the series, so a difference between groups gets the rule that a single slope does.
/// </summary>
/// <param name="Frame">For the groups and weights.</param>
/// <param name="Redraws">The length of each of the first two blocks.</param>
/// <param name="AssignmentUnits">That of the third.</param>
/// <param name="Clusters">That of the fourth, which is empty unless named clusters hold several assignment units.</param>
internal sealed record RedrawnLottery(SamplingFrame? Frame, int Redraws, int AssignmentUnits, int Clusters)
    : VarianceRule(Frame)
{
    // Threshold: CR2 is lessened only for cancelling beyond this multiple of the redrawn variance. With no margin,
    // coverage falls by up to five points where effects vary widely and few are treated.
    public const double Margin = 2;

    // So many settle a correlation to two digits. The variances themselves come from all redraws.
    public const int MostKept = 2000;

    public int Length => 2 * Redraws + AssignmentUnits + Clusters;

    /// <summary>The redraws are shuffled too, since anyone can make them again, and solve their scores for the units' residuals.</summary>
    public override (VarianceRule Rule, Shuffle Order)? Shuffled(RandomStream secret)
    {
        IEnumerable<int> Block(int start, int length) => secret.Permutation(length).Select(place => start + place);
        return (
            this with
            {
                Frame = null,
            },
            new Shuffle([
                .. Block(0, Redraws),
                .. Block(Redraws, Redraws),
                .. Block(2 * Redraws, AssignmentUnits),
                .. Block(2 * Redraws + AssignmentUnits, Clusters),
            ])
        );
    }

    public override IPooling Pooling(int[] folds, int population) => Corrected(0, double.PositiveInfinity);

    public override IPooling Corrected(int clusters, double freedom) => new RedrawnPooling(this, freedom);
}

internal sealed class RedrawnPooling(RedrawnLottery lottery, double freedom) : IPooling
{
    public int Length => lottery.Length;
    public double SmallSampleFactor => 1;
    public double MostDegreesOfFreedom => freedom;

    public double Centre(ReadOnlySpan<double> sums, Span<double> deviations)
    {
        sums.CopyTo(deviations);
        return 0;
    }

    public double Variance(ReadOnlySpan<double> deviations) => ByRule(Products(deviations, deviations));

    public double DegreesOfFreedom(ReadOnlySpan<double> deviations, double bySpread) => freedom;

    /// <summary>
    /// The rule is no sum of products, so two rows' correlation is read from the variances of their sum and their
    /// difference, once each is scaled to a variance of one.
    /// </summary>
    public IReadOnlyList<Memory<double>> AsIndependent(IReadOnlyList<Memory<double>> deviations)
    {
        if (deviations.Count < 2)
            return deviations;
        double[][] squares = [.. deviations.Select(row => Products(row.Span, row.Span))];
        double[] errors = Array.ConvertAll(squares, own => Math.Sqrt(ByRule(own)));
        double Correlation(int first, int second)
        {
            double scale = errors[first] * errors[second];
            double[] products = Products(deviations[first].Span, deviations[second].Span);
            double Combined(int sign) =>
                ByRule([
                    .. products.Select(
                        (product, block) =>
                            squares[first][block] / Math.Pow(errors[first], 2)
                            + squares[second][block] / Math.Pow(errors[second], 2)
                            + 2 * sign * product / scale
                    ),
                ]);
            var (ofSum, ofDifference) = (Combined(1), Combined(-1));
            return scale > 0 ? (ofSum - ofDifference) / (ofSum + ofDifference) : 0;
        }

        double[][] correlations =
        [
            .. errors.Select((_, first) => errors.Select((_, second) => Correlation(first, second)).ToArray()),
        ];
        return
        [
            .. SymmetricRoot
                .Of(correlations)
                .Zip(errors, (row, error) => Array.ConvertAll(row, value => error * value).AsMemory()),
        ];
    }

    /// <summary>
    /// The largest of the variance over the redraws and CR2's. CR2 alone sees effects that vary, but it takes the assignment
    /// units as independent. Neighbouring villages share their shocks and enter a slope with opposite signs, and the redraws
    /// show how much of its variance cancels so. CR2 by cluster also sees a spillover that differs between clusters.
    /// </summary>
    private static double ByRule(double[] blocks) =>
        Math.Max(
            Math.Max(blocks[0], blocks[3]),
            blocks[2] - Math.Max(blocks[1] - RedrawnLottery.Margin * blocks[0], 0)
        );

    private double[] Products(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        int redraws = lottery.Redraws;
        return
        [
            Kernels.Dot(left[..redraws], right),
            Kernels.Dot(left.Slice(redraws, redraws), right[redraws..]),
            Kernels.Dot(left.Slice(2 * redraws, lottery.AssignmentUnits), right[(2 * redraws)..]),
            Kernels.Dot(left[^lottery.Clusters..], right[^lottery.Clusters..]),
        ];
    }
}
