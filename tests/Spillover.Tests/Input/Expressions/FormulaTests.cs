namespace Spillover.Tests.Input.Expressions;

public class FormulaTests
{
    private static readonly Table Columns = new(
        Column.OfNumbers("x", [3, 0]),
        Column.OfNumbers("gap", [double.NaN, 0]),
        Column.OfText("région nord", ["Thiès", "Dakar"]),
        Column.OfText("ok", ["Yes", "No"]),
        Column.OfNumbers("a.b", [2, 0])
    );

    [Theory]
    [InlineData("1/2 + 2^(-1) - -x^2", 10)]
    [InlineData("2^3^2", 512)]
    [InlineData("10 - 4 - x * a.b / 3", 4)]
    [InlineData("x > 2 & !(x == 4) | false", 1)]
    [InlineData("x = 3 and x != 2 and x <= 3", 1)]
    [InlineData("x == 1 and x == 2 or x == 3", 1)]
    [InlineData("x == 3 or x == 2 and x == 1", 1)]
    [InlineData("[région nord] in ('Dakar', \"Thiès\")", 1)]
    [InlineData("ok * 2 + (ok == 'yes')", 3)]
    [InlineData("if(missing(gap), expit(0), gap)", 0.5)]
    [InlineData("gap > 1", double.NaN)]
    [InlineData("gap > 1 or x == 3", 1)]
    [InlineData("max(abs(-x), 1e1) % 4", 2)]
    public void Expressions_mean_what_they_do_in_R(string text, double expected) =>
        Assert.Equal(expected, Evaluate(text));

    [Theory]
    [InlineData("1 < x < 5", "chained")]
    [InlineData("System.IO.File.Delete(x)", "no function")]
    [InlineData("[région nord] == 'Thies'", "Did you mean 'Thiès'")]
    [InlineData("[région nord] + 1", "holds text")]
    [InlineData("x +", "Cannot read")]
    [InlineData("2^-x", "negative power")]
    [InlineData("", "Cannot read")]
    [InlineData("x and 1", "true or false")]
    public void What_is_unclear_is_refused(string text, string phrase) =>
        Assert.Contains(phrase, Assert.Throws<InputException>(() => Evaluate(text)).Message);

    [Fact]
    public void Depth_and_length_are_limited_and_what_is_within_them_parses()
    {
        Assert.Equal(3, Evaluate(new string('(', 32) + "x" + new string(')', 32)));
        Assert.Equal(2700, Evaluate(string.Join('+', Enumerable.Repeat("x", 900))));
        Assert.Contains(
            "deep",
            Assert.Throws<InputException>(() => Evaluate(new string('(', 500) + "x" + new string(')', 500))).Message
        );
        Assert.Contains("longer", Assert.Throws<InputException>(() => Evaluate(new string('-', 5000) + "x")).Message);
    }

    private static double Evaluate(string text) =>
        Formula.Parse(text).Compile(name => Variable.Of(Columns[name.Text], null))(0);
}
