namespace Spillover.Tests.Designs.Networks;

/// <summary>Laws of treatment in which a unit is more like its neighbours than they are like each other.</summary>
public class PeerTiltTests
{
    private const int Size = 4;
    private const double Sigma = 0.8;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_tilted_patterns_add_up_to_the_tilted_table(bool isWeighted)
    {
        var chances = new UnitChances([0.2, 0.5, 0.7, 0.4], chance => chance, Sigma)
        {
            Tilt = new PeerTilt([0.9, -0.2, 0.1, 0.3]),
        };
        LinkedExposures Observing(int[] treatment) =>
            (LinkedExposures)
                Stars(treatment, isWeighted ? [3, 1, 2] : null, out var data).Exposures(data.Clusters[0], chances);
        double Chance(int[] treatment) => Math.Exp(Observing(treatment).LogPatterns[0]);
        int[][] patterns = [.. OneCluster.Vectors(Size)];
        var byExposure = patterns.ToLookup(pattern => (pattern[0], Observing(pattern).TreatedNeighbours(0)));

        Assert.Equal(1, patterns.Sum(Chance), 1e-9);
        Every.Of(patterns, pattern =>
        {
            LinkedExposures observed = Observing(pattern);
            double ofExposure = byExposure[(pattern[0], observed.TreatedNeighbours(0))].Sum(Chance);
            Assert.Equal(ofExposure, Math.Exp(observed.LogCounts[0]), 1e-9);
            Assert.Equal(1 + Chance([1 - pattern[0], .. pattern[1..]]) / Chance(pattern), observed.OwnInverse(0), 1e-9);
        });
    }

    [Fact]
    public void A_unit_that_copies_one_of_three_independent_neighbours_gets_nearly_its_true_table()
    {
        const double Copies = 0.4;
        var random = new RandomStream(1);
        int Flip() => random.NextUniform() < 0.5 ? 1 : 0;
        int[] Star()
        {
            int[] named = [Flip(), Flip(), Flip()];
            return [random.NextUniform() < Copies ? named[(int)(3 * random.NextUniform())] : Flip(), .. named];
        }

        var (untreated, treated) = FittedTable([.. Enumerable.Range(0, 20_000).SelectMany(_ => Star())]);

        double[] counts = [1 / 8.0, 3 / 8.0, 3 / 8.0, 1 / 8.0];
        Every.Of(Enumerable.Range(0, Size), count =>
        {
            double own = Copies * count / 3 + (1 - Copies) / 2;
            Assert.Equal(counts[count] * own, treated[count], 0.01);
            Assert.Equal(counts[count] * (1 - own), untreated[count], 0.01);
        });
    }

    [Fact]
    public void Units_that_do_share_an_intercept_get_no_tilt()
    {
        var random = new RandomStream(1);
        int[] treatment =
        [
            .. from star in Enumerable.Range(0, 5000)
            let chance = Kernels.Expit(Sigma * random.NextNormal())
            from unit in Enumerable.Range(0, Size)
            select random.NextUniform() < chance ? 1 : 0,
        ];

        Assert.Null(Stars(treatment, null, out var data).Refined(Halves(data), data.Clusters).Tilt);
    }

    private static UnitChances Halves(ClusteredData data) =>
        new([.. Enumerable.Repeat(0.5, data.UnitCount)], new InterceptMarginals(Sigma).BaseChance, Sigma);

    private static (double[] Untreated, double[] Treated) FittedTable(int[] treatment)
    {
        LinkedUnits stars = Stars(treatment, null, out var data);
        var (untreated, treated) = (new double[Size], new double[Size]);
        stars.Exposures(data.Clusters[0], stars.Refined(Halves(data), data.Clusters)).Chances(0, untreated, treated);
        return (untreated, treated);
    }

    /// <summary>Clusters in each of which the first unit names the others, who name nobody.</summary>
    private static LinkedUnits Stars(int[] treatment, int[]? strengths, out ClusteredData data)
    {
        int[] units = Kernels.Sequence(treatment.Length);
        int[] starts = [.. Enumerable.Range(0, 1 + units.Length / Size).Select(star => star * Size)];
        var table = new Table(Column.OfNumbers("unit", units.Select(unit => (double)unit)));
        data = new ClusteredData(table, units, [.. starts.Skip(1).Select(end => end.Grouped())], starts)
        {
            Treatment = treatment,
        };
        long[] links =
        [
            .. units.Where(unit => unit % Size > 0).Select(unit => Adjacency.Pair(unit - unit % Size, unit)),
        ];
        return new LinkedUnits(data, new Adjacency(data, links) { Strengths = strengths });
    }
}
