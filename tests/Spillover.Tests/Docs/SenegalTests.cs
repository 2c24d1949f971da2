namespace Spillover.Tests.Docs;

public class SenegalTests : WithFolder
{
    private static readonly Dictionary<string, string> Usual = new()
    {
        ["v001"] = "1",
        ["v002"] = "1",
        ["v003"] = "2",
        ["v005"] = "25",
        ["v022"] = "3",
        ["v012"] = "30",
        ["v136"] = "7",
        ["v137"] = "1",
        ["v008"] = "1400",
        ["b3"] = "1390",
        ["v025"] = "rural",
        ["v701"] = "no education",
        ["v705"] = "did not work",
        ["v106"] = "no education",
        ["v717"] = "not working",
        ["b5"] = "yes",
        ["b9"] = "respondent",
        ["v113"] = "protected well",
        ["v116"] = "pit latrine with slab",
        ["v160"] = "no",
        ["h11"] = "no",
    };

    // Each child, as its differences from the usual one.
    private static readonly string[] Children =
    [
        "v002=1",
        "v002=2;v137=2;v113=piped to yard/plot;v717=sales",
        "v002=2;v137=2;v113=piped to yard/plot;v717=sales;b3=1370;h11=yes, last two weeks",
        "v002=3;v116=flush to septic tank;v701=primary",
        "v002=3;b5=no",
        "v002=4;v116=flush to septic tank;v160=yes;v025=urban",
        "v002=5;v137=2",
        "v002=5;v137=2;v003=3",
        "v002=6;v137=2",
        "v002=6;v137=2;b9=lives elsewhere",
        "v002=7;v113=not a dejure resident",
        "v002=8;v160=not de jure",
        "v002=9;v705=don't know",
        "v002=10;h11=",
        "v001=2",
    ];

    [Fact]
    public void Households_are_built_by_the_papers_rules_whatever_the_codes()
    {
        using StringWriter output = new() { NewLine = "\n" },
            log = new();
        Assert.Equal(
            0,
            Senegal.Program.Run([$"2015={Survey("a.dta", 10)}", $"2016={Survey("b.DTA", 40)}"], output, log)
        );
        string[] expected =
        [
            "1,1,True,False,7,1,30,10,False,False,False",
            "1,2,False,True,7,2,30,20,True,False,False",
            "1,3,True,True,7,1,30,10,False,True,False",
            "1,4,True,False,7,1,30,10,False,False,True",
        ];
        Assert.Equal(
            [.. expected.Select(row => $"2015,{row},25,2015/3"), .. expected.Select(row => $"2016,{row},25,2016/3")],
            output.ToString().TrimEnd().Split('\n').Skip(1)
        );
        Assert.Matches(@"households +8 +4565", log.ToString());
    }

    private string Survey(string name, int firstCode) =>
        Write(
            name,
            new StataWriter(113, false).Write([
                .. Usual.Select(variable =>
                {
                    string[] cells =
                    [
                        .. Children.Select(child =>
                            child
                                .Split(';')
                                .Select(change => change.Split('='))
                                .FirstOrDefault(change => change[0] == variable.Key)
                                ?[1]
                            ?? variable.Value
                        ),
                    ];
                    string[] labels = [.. cells.Where(cell => cell != "").Distinct()];
                    return char.IsDigit(variable.Value[0])
                        ? new StataColumn(variable.Key, [.. cells.Select(double.Parse)])
                        : new StataColumn(
                            variable.Key,
                            [.. cells.Select(cell => cell == "" ? 9.0 : firstCode + Array.IndexOf(labels, cell))],
                            labels.Index().ToDictionary(label => firstCode + label.Index, label => label.Item)
                        );
                }),
            ])
        );
}
