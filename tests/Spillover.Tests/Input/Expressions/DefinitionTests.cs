using System.Text.Json.Nodes;
using Spillover.Files;

namespace Spillover.Tests.Input.Expressions;

public class DefinitionTests : WithFolder
{
    private const double Missing = double.NaN;

    public static TheoryData<string, double[]> Cases =>
        new()
        {
            { "y=x + 1", [2, 5, Missing, 100] },
            { "y=N", [3, 3, 3, 1] },
            { "y=x in (1, 99)", [1, 0, Missing, 1] },
            { "y=if(x > 90, NA, x)", [1, 4, Missing, Missing] },
            { "y=missing(2 * x)", [0, 0, 1, 0] },
            { "y=x^0", [1, 1, Missing, 1] },
            { "y=owns == 'yes'", [0, 1, 1, Missing] },
            { "y=owns == true", [0, 1, 1, Missing] },
            { "y=not owns", [1, 0, 0, Missing] },
            { "x=2 * x;y=x + N", [5, 11, Missing, 199] },
            { "size=if(x < 2, 'small', 'large');y=size == 'large'", [0, 1, Missing, 1] },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Each_definition_sees_the_earlier_ones_and_missing_stays_missing(string definitions, double[] expected)
    {
        var (table, messages) = new Definitions(definitions.Split(';'), ["g"]).Apply(Sample());
        Assert.Equal(expected, table.Values("y"));
        Assert.Empty(messages.Warnings);
    }

    [Fact]
    public void A_result_that_is_missing_for_no_missing_input_is_warned_of()
    {
        var warnings = new Definitions(["y=log(x - 2)"], ["g"]).Apply(Sample()).Messages.Warnings;
        Assert.Contains("in 1 row", Assert.Single(warnings).Message);
        Assert.Contains("data row 1", warnings[0].Particulars);
    }

    [Fact]
    public void A_column_named_N_keeps_its_meaning()
    {
        string path = Write("x.csv", "g,N\n1,7\n1,8\n");
        Assert.Equal(8, Shell.Run("describe {0} --cluster g --define y=N --format csv", path).Rows[2].Number("max"));
        Shell.Run("describe {0} --define y=N", Write("y.csv", "g,x\n1,2\n")).Refused("--cluster");
        Shell.Run("describe {0} --define N>2", path).Refused("NAME=EXPRESSION");
    }

    [Fact]
    public void Definitions_serve_in_every_role_and_are_saved_in_the_command()
    {
        const string Command = "estimate {0} --learners glm --repeats 1 --format csv --policy cips:2 ";
        string data = Places.Reference("glm-data.csv");
        string plain = Shell
            .Run(Command + "--cluster cluster --treatment A --outcome Y --covariates X1 --where X1>-2", data)
            .Succeeded()
            .Output;
        string defined = Shell
            .Run(
                Command
                    + "--define g=cluster --define 'a2 = A == 1' --define y2=1-Y --define Y=1-y2 --define x=X1+0 "
                    + "--cluster g --treatment a2 --outcome Y --covariates x --where x>-2 --out {1}",
                data,
                Folder
            )
            .Succeeded()
            .Output;
        string command = (string)JsonNode.Parse(File.ReadAllText(In("result.json")))!["command"]!;

        Assert.Equal(plain, defined);
        Assert.Equal(plain, Shell.Run(command["spillover ".Length..] + " --format csv").Succeeded().Output);
    }

    private Table Sample() =>
        DataFile.Read(
            Write(
                "x.dta",
                new StataWriter(118, false).Write(
                    new("g", [1, 1, 1, 2]),
                    new("x", [1, 4, Missing, 99]),
                    new("owns", [1, 2, 2, Missing], new() { [1] = "no", [2] = "yes" })
                )
            )
        );
}
