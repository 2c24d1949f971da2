using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Spillover.Learning.Linear;
using Spillover.Learning.Preparation;
using Spillover.Learning.Trees;

namespace Spillover.Tests.Learning;

/// <summary>The fast paths inside the learners, each against the plain way.</summary>
public class KernelTests
{
    [Fact]
    public void The_radix_sort_is_a_stable_sort() =>
        Gen.OneOf(Gen.Double[-1e9, 1e9], Gen.Int[-2, 2].Select(step => step * -1e-310), Gen.Const(0.0))
            .Array[0, 300]
            .ForAll(50, values =>
                Assert.Equal(Enumerable.Range(0, values.Length).OrderBy(place => values[place]), Ranks.Order(values))
            );

    [Fact]
    public void Counting_sorts_as_comparing_does() =>
        Gen.OneOf(Gen.Int[-5, 5].Array[1, 400], Gen.Int[-200, 200].Array[1, 400])
            .ForAll(50, whole =>
            {
                double[] values = Array.ConvertAll(whole, value => value / 7.0);
                Ranks.Sort(values);
                Assert.Equal(whole.Order().Select(value => value / 7.0), values);
            });

    [Fact]
    public void A_bin_is_the_number_of_edges_below_the_value() => Every.Of([0, 1, 7, 8, 9, 31, 63], count =>
        {
            double[] edges = [.. Enumerable.Range(0, count).Select(edge => (double)edge)];
            double[] values = [.. Enumerable.Range(-2, 140).Select(step => step / 2.0)];
            Assert.Equal(
                values.Select(value => (byte)edges.Count(edge => edge < value)),
                BinnedFeatures.Assign(edges, values)
            );
        });

    [Fact]
    public void Probabilities_are_right_to_the_last_digits_over_the_whole_range()
    {
        double[] logOdds = [.. Enumerable.Range(-7000, 14_001).Select(step => step / 10.003)];
        double[] found = [.. logOdds];
        Kernels.Expit(found);
        Assert.InRange(logOdds.Zip(found).Max(own => Math.Abs(own.Second / Kernels.Expit(own.First) - 1)), 0, 1e-15);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(16)]
    [InlineData(41)]
    public void The_factor_solves_and_inverts_as_MathNet_does_and_leaves_out_a_repeated_column(int size)
    {
        var random = new RandomStream(1);
        var rows = Matrix<double>.Build.Dense(3 * size, size, (_, _) => random.NextNormal());
        var inverse = rows.TransposeThisAndMultiply(rows).Inverse();
        var repeated = rows.InsertColumn(size, rows.Column(0));

        using var factor = new Cholesky(repeated.TransposeThisAndMultiply(repeated).ToRowMajorArray(), size + 1);

        Assert.False(factor.Keeps(size));
        Every.Of(inverse.Diagonal().Zip(factor.DiagonalOfInverse()), own => Assert.Equal(own.First, own.Second, 1e-12));
        Every.Of(inverse.Column(0).Zip(factor.Solve([1, .. new double[size]])), own =>
            Assert.Equal(own.First, own.Second, 1e-12)
        );
    }

    [Fact]
    public void Bundled_features_have_the_histograms_of_their_own_columns()
    {
        const int Rows = 900;
        var random = new RandomStream(1);
        int[] levels = [.. Enumerable.Range(0, Rows).Select(_ => random.NextBelow(80))];
        double[][] columns =
        [
            .. Enumerable.Range(0, 80).Select(level => Array.ConvertAll(levels, own => own == level ? 1.0 : 0)),
            .. Enumerable
                .Range(1, 6)
                .Select(power => Array.ConvertAll(levels, _ => (double)random.NextBelow(power * power))),
        ];
        var bins = new BinnedFeatures(new ScaledFeatures(new FeatureMatrix(Rows, columns), Kernels.Sequence(Rows)));
        long[] targets = Array.ConvertAll(levels, _ => random.NextBelow(1000) - 500L);
        int[] rows = random.Permutation(Rows)[..500];
        int[] features = random.Permutation(columns.Length);
        long[] histogram = new long[features.Length * BinnedFeatures.MaxBins];

        new HistogramFiller(bins).Fill(histogram, features, targets, rows, rows.Sum(row => targets[row]));

        Assert.InRange(bins.Bundles.Count, 2, 8);
        Every.Of(features.Zip(histogram.Chunk(BinnedFeatures.MaxBins)), own =>
            Assert.Equal(
                bins.Centres[own.First]
                    .Select(
                        (_, bin) => rows.Where(row => bins.Columns[own.First][row] == bin).Sum(row => targets[row])
                    ),
                own.Second[..bins.Centres[own.First].Length]
            )
        );
    }

    [Theory]
    [InlineData(2, 9)]
    [InlineData(6, 5)]
    [InlineData(24, 3)]
    public void Each_leaf_holds_the_mean_of_the_rows_that_reach_it(int depth, int tried)
    {
        const int Rows = 4500;
        var random = new RandomStream(1);
        double[] Normals() => [.. Enumerable.Range(0, Rows).Select(_ => random.NextNormal())];
        double[] response = Normals();
        var features = new FeatureMatrix(Rows, Enumerable.Range(0, 9).Select(_ => Normals()));
        var bins = new BinnedFeatures(new ScaledFeatures(features, [.. Enumerable.Repeat(Scale.Identity, 9)]));
        var targets = new Targets(Rows);
        targets.Set(Kernels.Sequence(Rows), response, [.. Enumerable.Repeat(1.0, Rows)], Rows);

        double[] fitted = new double[Rows];
        new TreeGrower(bins, new TreeShape(depth, 5, tried))
            .Grow(targets, Kernels.Sequence(Rows), random)
            .AddToAll(fitted, bins.Columns);
        var leaves = fitted.Zip(response).ToLookup(row => row.First, row => row.Second);
        Assert.InRange(leaves.Count, 1 + depth, 1 << depth);
        Every.Of(leaves, leaf => Assert.Equal(leaf.Average(), leaf.Key, 1e-5));
    }

    [Fact]
    public void A_cluster_level_term_has_Kishs_design_effect_and_a_unit_level_one_has_none()
    {
        // The design effect is the variance of a cluster's mean, over what it would be for independent units.
        var data = new PreparedData(Villages(1000, size: 10, seed: 1), 1);
        double expected =
            10 * data.Response[..data.RowCount].Chunk(10).Average(cluster => Math.Pow(cluster.Average(), 2));
        var fit = NewtonFit.Solve(data, data.Everything, Term.MainEffects(data), new double[3], 1e-8);
        using var factor = new Cholesky(fit.Equations.Information, 3);
        using var scratch = new Scratch();
        var (residuals, weights) = fit.ToModel(data).Misfit(data, data.Everything.TrainingRows(), scratch);
        var designEffects = new DesignEffects(data, data.Everything, residuals.Span, weights.Span, scratch);
        double[] variances = designEffects.Variances(fit.Terms)(factor, [0, 1, 2]);
        double[] effects = [.. variances.Zip(factor.DiagonalOfInverse(), (clustered, plain) => clustered / plain)];
        Assert.Equal(expected, effects[1], 0.1);
        Assert.Equal(1, effects[2], 0.1);
        double[] foreseen = designEffects.Under([.. Enumerable.Repeat(1.0, data.RowCount)]);
        Assert.Equal(expected, foreseen[0], 0.1);
        Assert.Equal(1, foreseen[1], 0.1);
    }

    [Fact]
    public void Mars_does_not_take_what_a_cluster_shares_for_signal()
    {
        double spread = Enumerable
            .Range(1, 10)
            .Average(seed =>
            {
                TrainingSet data = Villages(100, size: 20, (ulong)seed);
                double[] fitted = new double[data.Features.RowCount];
                Learners.Mars.Fit(data, 1, default).Predict(data.Features, fitted);
                double centre = fitted.Average();
                return fitted.Average(value => Math.Pow(value - centre, 2));
            });

        // Each needless term in the cluster's covariate adds a hundredth or more.
        Assert.InRange(spread, 0, 0.03);
    }

    /// <summary>A covariate of the cluster and one of the unit, and a response that neither explains.</summary>
    private static TrainingSet Villages(int clusters, int size, ulong seed)
    {
        var random = new RandomStream(seed);
        int[] groups = [.. Enumerable.Range(0, clusters * size).Select(row => row / size)];
        double[] Shared() =>
            FeatureMatrix.Gather([.. Enumerable.Range(0, clusters).Select(_ => random.NextNormal())], groups);
        return new TrainingSet(
            new FeatureMatrix(groups.Length, [Shared(), Array.ConvertAll(groups, _ => random.NextNormal())]),
            Array.ConvertAll(Shared(), shared => shared + random.NextNormal()),
            groups,
            isBinary: false
        );
    }
}
