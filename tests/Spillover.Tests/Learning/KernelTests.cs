using CsCheck;
using Spillover.Learning;
using Spillover.Learning.Linear;
using Spillover.Learning.Numerics;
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
