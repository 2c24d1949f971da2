namespace Spillover.Tests.Options;

public class SettingTests
{
    [Fact]
    public void Every_property_has_one_declaration_and_every_key_one_owner()
    {
        Assert.Equal(
            typeof(AnalysisOptions)
                .GetProperties()
                .Count(property => property.Name != nameof(AnalysisOptions.Outcomes)),
            Settings.All.Except([MethodSettings.CustomCode, MethodSettings.PolicyChosen]).Count()
        );
        Assert.Distinct(Settings.All.Select(setting => setting.Key).OfType<string>());
        Every.Of(Settings.All, setting => Assert.False(setting.IsGiven(Setting.Blank)));
    }

    [Fact]
    public void The_manuals_table_has_every_option_with_its_default()
    {
        string[] rows =
        [
            .. File.ReadLines(Path.Combine(Places.Root, "docs", "commands.md"))
                .Where(line => line.StartsWith("| `--", StringComparison.Ordinal)),
        ];
        Every.Of(Settings.All.Where(setting => setting.Parse is not null), setting =>
        {
            string row = rows.First(line => line.Contains($"`{setting.Name}`"));
            if (setting.Help.Split("[default: ") is [_, var usual] && !usual.Contains(' '))
                Assert.Contains(usual.TrimEnd(']'), row.Split('|')[2]);
        });
    }
}
