using System.Xml.Linq;
using Microsoft.Playwright;
using Spillover.Reports;

namespace Spillover.Tests.Reports;

public class ReportTests : WithFolder
{
    private const string Markup = "<img src=x onerror=alert(1)>&{{ x }}_{1}";

    [Fact]
    public void The_report_opens_with_the_findings_in_the_outcomes_units()
    {
        AnalysisResult result = Analysis.Run(Samples.Paper(400), Samples.Options("cips:0.5..2", "typeb:0,0.6:ref=0.6"));
        Estimate doubled = result.Find("cips", 2, Estimand.Overall);
        string page = System.Net.WebUtility.HtmlDecode(Report.Render(result)["report.html"]);
        Assert.Contains(
            $"odds of treatment were multiplied by 2, {-1000 * doubled.Value:F0} fewer "
                + "per 1,000 would have Y = 1 (95% interval "
                + $"{-1000 * doubled.ConfHigh:F0} to {-1000 * doubled.ConfLow:F0} fewer)",
            page
        );
        Assert.Contains("The data cannot say what would happen if each unit got treatment with probability 0%", page);
        Assert.Contains("in doubt", Report.Render(result)["figures/policy-2-typeb.svg"]);
        Assert.DoesNotContain("in doubt", Report.Render(result)["figures/policy-1-cips.svg"]);
    }

    [Fact]
    public void Every_figure_is_well_formed_whatever_the_names()
    {
        var figures = Report
            .Render(WithOutcomeNamed("a\u0001<&\""))
            .Where(file => file.Key.EndsWith(".svg", StringComparison.Ordinal))
            .ToList();
        Assert.Equal(8, figures.Count);
        Every.Of(figures, figure =>
        {
            XElement svg = XElement.Parse(figure.Value);
            Assert.Contains(svg.Descendants(), element => element.Name.LocalName == "text");
            Assert.Distinct(svg.Descendants().Attributes("id").Select(id => id.Value));
            Assert.DoesNotContain("NaN", figure.Value);
        });
    }

    [ProgramFact("chromium")]
    public async Task In_a_browser_the_page_is_quiet_shows_markup_as_text_and_fits_a_phone()
    {
        string address = new Uri(
            Write("report.html", Report.Render(WithOutcomeNamed(Markup))["report.html"])
        ).AbsoluteUri;
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await Browser.Launch(playwright);
        IPage page = await browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = 375, Height = 700 },
            }
        );
        List<string> complaints = [],
            requests = [];
        page.Console += (_, message) => complaints.Add(message.Text);
        page.PageError += (_, error) => complaints.Add(error);
        page.Request += (_, request) => requests.Add(request.Url);
        await page.GotoAsync(address);

        Assert.Equal($"The effect of A on {Markup}", await page.InnerTextAsync("h1"));
        Assert.Equal(0, await page.Locator("img, script").CountAsync());
        Assert.Equal(8, await page.Locator("figure").CountAsync());
        Assert.InRange(await page.EvaluateAsync<int>("document.documentElement.scrollWidth"), 1, 375);
        Assert.Empty(complaints);
        Assert.Equal([address], requests);
    }

    private static AnalysisResult WithOutcomeNamed(string name)
    {
        var table = Samples.Paper();
        return Analysis.Run(
            table.With(name, table["Y"].Number),
            Samples.Options("cips:0.5..2", "tpb:0.5") with
            {
                Outcome = name,
            }
        );
    }
}
