namespace Spillover.Tests.Designs.Networks;

/// <summary>The short form of the dependent pairs, against the full matrix.</summary>
public class DependentsTests
{
    private const int Parts = 400;

    [Theory]
    [InlineData("random")]
    [InlineData("ring")]
    [InlineData("hubs")]
    [InlineData("cliques")]
    public void Sums_and_products_are_those_of_the_full_matrix(string kind)
    {
        var random = new RandomStream(1);
        IndexLists touched = Touched(Parts, part => Named(kind, part, random));
        int Near(int part) => (part + Parts / 2) % Parts;
        bool Depend(int part, int other) => Near(part) == other || touched[part].ContainsAny(touched[other]);
        double[] values = [.. Enumerable.Range(0, Parts).Select(part => part % 7 == 0 ? 0 : random.NextNormal())];
        double[] expected = Array.ConvertAll(Kernels.Sequence(Parts), part =>
            values.Where((_, other) => Depend(part, other)).Sum()
        );

        Dependents found = new DependentsSearch(touched, touched.Transposed(Parts)).Find(
            (part, near) => near.Add(Near(part))
        )!;
        double[] product = new double[Parts];
        found.Multiply(values, product);

        Assert.NotEmpty(found.Circles.Items);
        Every.Of(expected.Zip(product), pair => Assert.Equal(pair.First, pair.Second, 1e-10));
        Assert.Equal(Kernels.Dot(values, expected) - Kernels.Dot(values, values), found.Between(values), 1e-9);
    }

    [Fact]
    public void A_hub_takes_space_for_its_links_and_not_for_their_pairs()
    {
        const int Naming = 30_000;
        IndexLists touched = Touched(2 * Naming, part => part < Naming ? [0] : []);

        Dependents found = new DependentsSearch(touched, touched.Transposed(touched.Keys)).Find((_, _) => { })!;

        Assert.Equal(Naming, found.Circles.Items.Length + found.Later.Items.Length + found.Overcounted.Items.Length);
        Assert.Equal(Naming * (Naming - 1.0), found.Between([.. Enumerable.Repeat(1.0, touched.Keys)]));
    }

    [Fact]
    public void The_rows_of_a_fine_grid_keep_their_covariances_in_few_directions()
    {
        var random = new RandomStream(2);
        IndexLists touched = Touched(Parts, part => Named("ring", part, random));
        Dependents pairs = new DependentsSearch(touched, touched.Transposed(Parts)).Find((_, _) => { })!;
        double[] noise = [.. Enumerable.Range(0, Parts).Select(_ => random.NextNormal())];
        Memory<double>[] rows =
        [
            .. from step in Enumerable.Range(0, 200)
            select noise
                .Select((own, part) => Math.Sin(part * (2 + step / 200.0) / Parts) + own / 100)
                .ToArray()
                .AsMemory(),
        ];
        double[] product = new double[Parts];

        var independent = new DependentPooling(pairs, ClusterValues.Of([.. noise.Select(_ => 1.0)])).AsIndependent(
            rows
        );

        Assert.InRange(independent[0].Length, 2, 20);
        Every.Of([0, 77, 199], row =>
        {
            pairs.Multiply(rows[row].Span, product);
            Assert.Equal(
                1,
                Kernels.Dot(independent[row].Span, independent[5].Span) / Kernels.Dot(product, rows[5].Span),
                1e-4
            );
        });
    }

    private static IndexLists Touched(int parts, Func<int, IEnumerable<int>> named) =>
        IndexLists.Of(parts, (part, touched) => touched.AddRange(named(part).Prepend(part).Distinct()));

    private static IEnumerable<int> Named(string kind, int part, RandomStream random) =>
        kind switch
        {
            "random" => Enumerable.Range(0, 8).Select(_ => random.NextBelow(Parts)),
            "ring" => Enumerable.Range(part + Parts - 4, 9).Select(other => other % Parts),
            "hubs" => [random.NextBelow(Parts), part < 300 ? 0 : part, part is > 20 and < 340 ? 1 : part],
            _ => Enumerable.Range(part / 20 * 20, 20),
        };
}
