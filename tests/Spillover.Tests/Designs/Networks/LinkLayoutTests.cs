namespace Spillover.Tests.Designs.Networks;

/// <summary>The same links, as different people and programs keep them.</summary>
public class LinkLayoutTests : WithFolder
{
    private const string Options =
        "--cluster village --treatment a --outcome y --covariates x --policy typeb:0.4,0.6 --learners glm --repeats 1";

    private static readonly string Units = Places.Field("inputs/wide-nominations.csv");
    private static readonly List<Row> People = Row.Read(Units);
    private static readonly string[] Ids = [.. People.Select(row => row["id"])];
    private static readonly (string Unit, string Friend)[] Links =
    [
        .. from row in People
        from place in Enumerable.Range(1, 4)
        where row[$"friend{place}"] != ""
        select (row["id"], row[$"friend{place}"]),
    ];

    private static readonly Dictionary<string, Func<IEnumerable<string>>> Layouts = new()
    {
        ["no header"] = () => Links.Select(link => $"{link.Unit},{link.Friend}"),
        ["tabs"] = () => Links.Select(link => $"{link.Unit}\t{link.Friend}").Prepend("from\tto"),
        ["spaces"] = () => Links.Select(link => $" {link.Unit}   {link.Friend}").Prepend("# A comment, with a comma"),
        ["networkx"] = () =>
            Links
                .Select(link => $"{link.Unit} {link.Friend} {{'weight': 2, 'kind': 'a b'}}")
                .Append("1 3 {'weight': 0}"),
        ["write.table"] = () =>
            Links.Select((link, row) => $"\"{row + 1}\" {link.Unit} {link.Friend}").Prepend("\"V1\" \"V2\""),
        ["pandas"] = () => Links.Select((link, row) => $"{row},{link.Unit},{link.Friend}").Prepend(",0,1"),
        ["id second"] = () => Links.Select(link => $"{link.Friend},{link.Unit}").Prepend("friend,ID"),
        ["attributes"] = () =>
            Links.Select((link, row) => $"{link.Unit},{link.Friend},{1 + row % 700}").Prepend("person,friend,metres"),
        ["ties"] = () =>
            Links
                .SelectMany(link => new[] { $"{link.Unit},{link.Friend},1", $"{link.Friend},{link.Unit},0" })
                .Prepend("i,j,tie"),
        ["nominations"] = () =>
            People
                .Select(row => $"{row["friend1"]},{row["friend2"]},{row["id"]},{row["friend3"]},{row["friend4"]},0")
                .Prepend("f_a,f_b,id,f_c,f_d,f_e"),
        ["matrix"] = () => Ids.Reverse().Select(id => $"{id},{Ties(id)}").Prepend($",{string.Join(',', Ids)}"),
        ["matrix from R"] = () => Ids.Select(id => $"{id},{Ties(id)}").Prepend($",V{string.Join(",V", Ids)}"),
        ["matrix from pandas"] = () =>
            Ids.Select((id, row) => $"{row},{Ties(id)}")
                .Prepend($",{string.Join(',', Ids.Select((_, place) => place))}"),
        ["bare matrix"] = () => Ids.Select(id => Ties(id).Replace(',', ' ')),
    };

    public static TheoryData<string> LayoutNames => [.. Layouts.Keys];

    [Theory]
    [MemberData(nameof(LayoutNames))]
    public void Every_layout_gives_the_plain_edge_lists_result(string layout) =>
        Assert.Equal(Plain(), Spillover(Write("links.txt", string.Join('\n', Layouts[layout]()))));

    [Fact]
    public void Nominations_may_be_in_the_data_file()
    {
        Assert.Equal(0.763, Plain(), 0.001);
        Assert.Equal(Plain(), Spillover(Units));
        Assert.Equal(
            Plain(),
            JsonRun
                .Of($"estimate {{0}} {Options} --id id --link-columns friend1,friend2,friend3,friend4", Units)
                .Row("spillover_untreated", 0.6)
                .Value
        );
    }

    [Fact]
    public void A_row_index_is_passed_over_with_a_notice()
    {
        JsonRun run = JsonRun.Of(
            $"estimate {{0}} {Options} --id id --links {{1}}",
            Places.Field("inputs/links-row-names.csv"),
            Places.Field("inputs/links-row-names.links.csv")
        );

        Assert.Equal(0.192, run.Row("spillover_untreated", 0.6).Value, 0.001);
        Assert.Contains("links-read", run.Notices);
    }

    [Fact]
    public void Two_readings_are_refused_with_the_option_that_settles_them()
    {
        string flagged = Write(
            "flagged.csv",
            string.Join(
                '\n',
                Links.Select((link, row) => $"{link.Unit},{link.Friend},{row % 2}").Prepend("unit,friend,kin")
            )
        );
        string named = Write(
            "named.csv",
            string.Join(
                '\n',
                People.Select(row => $"{row["id"]},{row["friend1"]},{row["friend2"]}").Prepend("id,mother,friend")
            )
        );
        string shifted = Write(
            "shifted.csv",
            string.Join(
                '\n',
                Links.Select(link => $"{Array.IndexOf(Ids, link.Unit)} {Array.IndexOf(Ids, link.Friend)}")
            )
        );

        Run(flagged).Refused("'kin'", "--link-columns");
        Assert.Equal(Plain(), Spillover(flagged, "--link-columns unit,friend"));
        Run(named).Refused("'mother'", "'friend'", "--link-columns");
        Run(shifted).Refused("count units from 0");
    }

    [Fact]
    public void A_matrix_without_ids_is_in_the_datas_order_only_if_that_is_said()
    {
        string matrix = Write("matrix.txt", string.Join('\n', Layouts["bare matrix"]()));
        const string Line = $"estimate {{0}} {Options} --define code=id*7 --id code --links {{1}}";

        Shell.Run(Line, Units, matrix).Refused("--link-layout matrix");
        Assert.Equal(
            Plain(),
            JsonRun.Of(Line + " --link-layout matrix", Units, matrix).Row("spillover_untreated", 0.6).Value,
            1e-10
        );
    }

    [Fact]
    public void A_large_matrix_is_refused_at_its_header() =>
        Run(Write("matrix.csv", string.Join(',', Enumerable.Range(0, 5002)))).Refused("5,000", "edge list");

    [Fact]
    public void Swapped_coordinates_are_refused_and_a_radius_in_kilometres_gets_a_warning()
    {
        string places = Places.Field("inputs/lon-lat-order.csv");

        Shell
            .Run($"estimate {{0}} {Options} --coordinates lon,lat --radius 150", places)
            .Refused("--coordinates lat,lon");
        JsonRun
            .Of($"estimate {{0}} {Options} --coordinates lat,lon --radius 8", places)
            .Row("overall", 0.6)
            .AssertMarked("few-neighbours");
    }

    private static string Ties(string unit)
    {
        HashSet<string> friends = [.. Links.Where(link => link.Unit == unit).Select(link => link.Friend)];
        return string.Join(',', Ids.Select(id => friends.Contains(id) ? 1 : 0));
    }

    private static Outcome Run(string links) =>
        Shell.Run($"estimate {{0}} {Options} --id id --links {{1}}", Units, links);

    private static double Spillover(string links, string more = "") =>
        JsonRun
            .Of($"estimate {{0}} {Options} --id id --links {{1}} {more}", Units, links)
            .Row("spillover_untreated", 0.6)
            .Value;

    private double Plain() =>
        Spillover(
            Write(
                "plain.csv",
                string.Join('\n', Links.Select(link => $"{link.Unit},{link.Friend}").Prepend("unit,friend"))
            )
        );
}
