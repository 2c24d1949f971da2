namespace Spillover.Tests.Designs.Networks;

/// <summary>Weighted links, rings and the policy neighbours, against sums over every vector of treatments.</summary>
public class LocalSumTests
{
    public static TheoryData<string, double, string> Cases { get; } = Combine();

    [Theory]
    [MemberData(nameof(Cases))]
    public void With_wrong_outcome_tables_each_value_averages_to_the_truth(string kind, double sigma, string shape) =>
        OneCluster
            .Random(5, 6, sigma)
            .ForAll(3, drawn =>
            {
                int[][] Next(params int[] steps) =>
                    [
                        .. Enumerable
                            .Range(0, drawn.Size)
                            .Select(unit => steps.Select(step => (unit + step) % drawn.Size).Order().ToArray()),
                    ];
                OneCluster fitted = drawn with
                {
                    Shape = shape,
                    Neighbours =
                        kind == "cluster" ? null
                        : kind == "ring" ? Next(1, 3)
                        : Next(1, 2, 3),
                    Others = kind == "ring" ? Next(2, 4) : null,
                    Strengths = kind == "weighted" ? [.. Enumerable.Repeat<int[]>([3, 1, 2], drawn.Size)] : null,
                    Mean = (unit, own, count) => Math.Sin(unit + 2 * own + 3 * count),
                    LocalLaw = new UnitChances([], chance => chance, sigma).Law,
                };
                string[] policies =
                    kind == "weighted"
                        ? ["cips:3", "neighbours:0", "neighbours:1"]
                        : ["typeb:0.3", "cips:3", "neighbours:0", "neighbours:2"];
                Every.Of(from policy in policies from unit in Enumerable.Range(0, 2) select (policy, unit), place =>
                {
                    var (expected, found) = Averages(fitted, place.policy, place.unit);
                    Every.Of(Enumerable.Range(0, Means.Count), mean => Assert.Equal(expected[mean], found[mean], 1e-6));
                });
            });

    private static TheoryData<string, double, string> Combine()
    {
        TheoryData<string, double, string> cases = [];
        foreach (
            var (kind, shape) in "cluster,plain,weighted,ring"
                .Split(',')
                .SelectMany(kind => "any,share,quadratic".Split(',').Select(shape => (kind, shape)))
        )
        {
            cases.Add(kind, 0, shape);
            cases.Add(kind, 1.2, shape);
        }

        return cases;
    }

    private static (Means Expected, Means Found) Averages(OneCluster fitted, string policy, int unit)
    {
        int[][] vectors = [.. OneCluster.Vectors(fitted.Size)];
        double Natural(int[] vector) => Math.Exp(fitted.Law(fitted.Propensity).LogProbability(vector));
        int[] others = fitted.Others?[unit] ?? [];
        int[] members = fitted.Neighbours?[unit] ?? [.. Enumerable.Range(0, fitted.Size).Except([unit])];
        // A line in the count, which every shape allows; and the other rings matter in any way.
        OneCluster line = fitted with { Mean = (_, own, count) => own + (1 + own) * count };
        double Truth(int[] vector, int own) =>
            line.MeansAt([.. vector.Select((value, place) => place == unit ? own : value)])[unit]
            * (1 + others.Sum(other => other * vector[other]));
        int least = policy is [.., ':', var digit] && policy[0] == 'n' ? digit - '0' : -1;
        bool Holds(int[] vector) =>
            members.Sum(member => vector[member]) is var count && least == 0 ? count == 0 : count >= least;
        double Independent(int[] vector) => least >= 0 ? 0 : fitted.Allocation(policy).Probability(vector);

        Means expected = default;
        Means found = default;
        foreach (
            int[][] alike in vectors
                .GroupBy(vector => string.Concat(others.Select(other => vector[other])))
                .Select(set => set.ToArray())
        )
        {
            Func<int[], double> given = least >= 0 ? vector => Holds(vector) ? Natural(vector) : 0 : Independent;
            double scale = alike.Sum(Natural) / alike.Sum(given);
            foreach (int[] vector in alike)
            {
                expected +=
                    scale * given(vector) * new Means(Truth(vector, vector[unit]), Truth(vector, 1), Truth(vector, 0));
                OneCluster observed = fitted with
                {
                    Treatment = vector,
                    Outcome = [.. vector.Select(_ => Truth(vector, vector[unit]))],
                };
                found += Natural(vector) * observed.ByUnit(policy).Influence[unit];
            }
        }

        return (expected, found);
    }
}
