namespace Spillover.Tests;

public class AssignedByTests : WithFolder
{
    private const int Schools = 60;
    private const string Line =
        "estimate {0} --treatment a --outcome y --assignment fixed --assigned-by school --redraws 400";

    [Fact]
    public void With_no_neighbours_named_the_slope_is_the_difference_of_the_arms()
    {
        Table pupils = Pupils(20, 20);

        JsonRun run = JsonRun.Of(Line, Write("pupils.csv", pupils.AsCsv()));

        Assert.Equal(Difference(pupils), Assert.Single(run.Rows).Value, 1e-10);
        Assert.Empty(run.Warnings);
        Assert.Contains("treating all of it", run.Message("joint-effect"));
    }

    [Fact]
    public void An_exposure_that_is_own_treatment_gets_a_retry_without_it()
    {
        JsonRun run = JsonRun.Of($"{Line} --cluster school", Write("pupils.csv", Pupils(20, 20).AsCsv()));

        Assert.Equal(["collinear-term"], run.Warnings);
        Assert.Contains("--exposure none", (string?)run.Json["warnings"]![0]!["retry"]);
    }

    [Fact]
    public void A_sample_whose_size_follows_treatment_is_marked_until_it_is_reweighted()
    {
        string file = Write("pupils.csv", Pupils(10, 20).AsCsv());

        JsonRun run = JsonRun.Of(Line, file);
        JsonRun evened = JsonRun.Of($"{Line} --average clusters", file);

        Assert.Equal(["sample-follows-treatment"], run.Rows[0].Doubts);
        Assert.Matches(
            @"is 0\.333, where the lottery gives 0\.(49\d|5|50\d)\.",
            run.Message("sample-follows-treatment")
        );
        Assert.Null((string?)run.Json["warnings"]![0]!["retry"]);
        Assert.Empty(evened.Warnings);
        Assert.Contains("sample-reweighted", evened.Notices);
    }

    [Fact]
    public void One_pupil_in_forty_lost_from_treated_schools_brings_no_mark() =>
        Assert.Empty(JsonRun.Of(Line, Write("pupils.csv", Pupils(39, 40).AsCsv())).Warnings);

    [Fact]
    public void With_shocks_that_neighbouring_schools_share_the_own_slopes_error_is_under_twice_its_spread()
    {
        const int Size = 10;
        int[] units = [.. Enumerable.Range(0, Schools * Size)];
        var random = new Random(4);

        // The schools stand on a circle. Each pupil has one friend in the school, and two beside it.
        string links = Write(
            "links.csv",
            "id,friend\n"
                + string.Concat(
                    from unit in units
                    from friend in new[] { unit ^ 1, unit + Size, unit + units.Length - Size }
                    where friend == (unit ^ 1) || unit % Size > 1
                    select $"{unit},{friend % units.Length}\n"
                )
        );
        double[] outcome = [.. units.Select(unit => Math.Sin(unit / Size * Math.Tau / 30) + 2 * random.NextDouble())];
        Row Redrawn()
        {
            int[] order = [.. Enumerable.Range(0, Schools)];
            random.Shuffle(order);
            Table pupils = new Table(Column.OfNumbers("id", units.Select(unit => (double)unit)))
                .With("school", unit => unit / Size)
                .With("a", unit => order[unit / Size] % 2)
                .With("y", unit => outcome[unit]);
            return Shell
                .Run($"{Line} --id id --links {{1}} --format csv", Write("pupils.csv", pupils.AsCsv()), links)
                .Rows[0];
        }

        Row[] own = [.. Enumerable.Range(0, 100).Select(_ => Redrawn())];

        double spread = Math.Sqrt(own.Average(row => Math.Pow(row.Number("estimate"), 2)));
        Assert.InRange(own.Select(row => row.Number("std_error")).Order().ElementAt(50) / spread, 0.9, 2);
    }

    private static double Difference(Table pupils)
    {
        List<Row> rows = Row.Parse(pupils.AsCsv());
        double Mean(int arm) => rows.Where(row => row.Number("a") == arm).Average(row => row.Number("y"));
        return Mean(1) - Mean(0);
    }

    /// <summary>Every other school is treated.</summary>
    private static Table Pupils(int inTreated, int inOthers)
    {
        double[] schools =
        [
            .. Enumerable
                .Range(0, Schools)
                .SelectMany(school => Enumerable.Repeat((double)school, school % 2 == 1 ? inTreated : inOthers)),
        ];
        var random = new RandomStream(3);
        return new Table(Column.OfNumbers("school", schools))
            .With("a", row => schools[row] % 2)
            .With("y", row => schools[row] % 2 + Math.Sin(schools[row]) + random.NextNormal());
    }
}
