using Microsoft.Playwright;

namespace Spillover.Tests.Reports;

public class LetteringTests : WithFolder
{
    private const string Long = "children_with_diarrhoea_in_the_last_two_weeks";

    // Every text of a panel must lie within it, and clear of the others. A box has some air above and below its letters.
    private const string Faults = """
        () => [...document.querySelectorAll('.panels > svg')].flatMap(panel => {
          const frame = panel.getBoundingClientRect(), air = frame.width / 120;
          const texts = [...panel.querySelectorAll('text')].map(text => [text.textContent, text.getBoundingClientRect()]);
          const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > air / 2
            && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > air * 1.5;
          return texts.flatMap(([words, box], index) => [
            ...(box.left < frame.left - 1 || box.right > frame.right + 1 || box.top < frame.top - air || box.bottom > frame.bottom + air
              ? [`'${words}' is clipped`] : []),
            ...texts.slice(0, index).filter(([, other]) => overlap(box, other)).map(([others]) => `'${words}' overlaps '${others}'`),
          ]).map(fault => `${panel.ariaLabel}: ${fault}`);
        })
        """;

    // A table may scroll sideways, but its estimates must be in view without that.
    private const string HiddenEstimates = """
        () => [...document.querySelectorAll('details[open] th')]
          .filter(heading => heading.textContent == 'Estimate' && heading.getBoundingClientRect().right > innerWidth)
          .map(heading => `${heading.closest('details').firstElementChild.textContent}: the estimates are out of view`)
        """;

    private static readonly (string Design, string Options)[] Studies =
    [
        (
            "wash",
            $"--cluster cluster --treatment wash --covariates urban,children --policy cips:0.5..2/5 --policy tpb:0,0.5 --define {Long}=healthy"
        ),
        (
            "wash",
            $"--cluster cluster --treatment wash --covariates urban,children --policy cips:2 --weights children --strata urban --by parent_schooled --ratios --benchmark children --define {Long}=healthy"
        ),
        (
            "network",
            $"--cluster cluster --id id --links {{3}} --treatment informed --covariates schooling --policy typeb:0.3,0.7 --define {Long}=adopts"
        ),
        (
            "eligible",
            $"--cluster cluster --treatment vaccinated --eligible child==1 --covariates crowding --policy typeb:0.3,0.7 --ratios --define {Long}=infected"
        ),
        (
            "trial",
            $"--cluster cluster --treatment voucher --arm arm --covariates baseline --define high=baseline>0 --by high --define {Long}=score*1000"
        ),
        (
            "map",
            $"--connected --coordinates east,north --planar --radius 500,1000 --map --treatment sprayed --covariates wet --policy neighbours:0,1 --define {Long}=cases"
        ),
        (
            "cohort",
            $"--cluster cluster --treatment vaccinated --time time --horizon 90,180 --covariates poor --policy cips:0.5..2/5 --define {Long}=event"
        ),
        (
            "stepped-wedge",
            $"--cluster cluster --treatment enrolled --id id --period period --define late=id>360 --covariates late --define {Long}=income/1000"
        ),
    ];

    [ProgramFact("chromium")]
    public async Task No_designs_report_has_clipped_or_overlapping_text_on_a_laptop_a_phone_or_paper()
    {
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await Browser.Launch(playwright);
        IPage page = await browser.NewPageAsync();
        List<string> faults = [];
        foreach (var (design, options) in Studies)
        {
            await page.GotoAsync(new Uri(ReportOf(design, options)).AbsoluteUri);
            foreach (var (width, media) in new[] { (1280, Media.Screen), (375, Media.Screen), (720, Media.Print) })
            {
                await page.SetViewportSizeAsync(width, 800);
                await page.EmulateMediaAsync(new() { Media = media });
                faults.AddRange(await page.EvaluateAsync<string[]>(Faults));
                faults.AddRange(await page.EvaluateAsync<string[]>(HiddenEstimates));
                if (await page.EvaluateAsync<int>("document.documentElement.scrollWidth") > width)
                    faults.Add($"The report of {design} is wider than {width}.");
            }
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults.Distinct()));

        // The check itself must be able to fail.
        await page.AddStyleTagAsync(new() { Content = "text { font-size: 40px }" });
        string[] forced = await page.EvaluateAsync<string[]>(Faults);
        Assert.Contains(forced, fault => fault.Contains("is clipped"));
        Assert.Contains(forced, fault => fault.Contains("overlaps"));
    }

    private string ReportOf(string design, string options)
    {
        string folder = In("run");
        string links = In("links.csv");
        Shell
            .Run(
                "estimate {0} " + options + " --outcome {1} --learners glm --folds 2 --repeats 2 --out {2}",
                DataOf(design, options.Contains("--links") ? links : null),
                Long,
                folder,
                links
            )
            .Succeeded();
        return Path.Combine(folder, "report.html");
    }

    /// <summary>The example of that name, or a draw from the design of that name.</summary>
    private string DataOf(string design, string? links)
    {
        string example = Path.Combine(Places.Root, "examples", design);
        if (File.Exists(example + ".csv"))
            return example + ".csv";
        string command = "simulate --design {0}" + (links is null ? "" : " --clusters 30 --links {1}");
        return Write($"{design}.csv", Shell.Run(command, example + ".toml", links ?? "").Succeeded().Output);
    }
}
