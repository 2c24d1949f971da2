using System.Text.Json.Nodes;

namespace Spillover.Tests.Cli;

public class RealDataTests
{
    [OutsideDataFact]
    public void Bogota_gives_Park_and_Kangs_direct_effects_with_no_intercept_and_no_warning()
    {
        Outcome outcome = Shell.Run(
            "estimate {0} --cluster household --treatment transfer --outcome attendance "
                + "--propensity-column lottery_probability --policy "
                + "typeb:0.25,0.5,0.75 --format json "
                + "--covariates age,grade,sex,head_age,single_parent,household_size,poverty_score,income,suba",
            Places.Outside("bogota_siblings.csv")
        );
        double[] published = [0.0135, 0.0105, 0.0074];
        var direct = JsonNode.Parse(outcome.Succeeded().Output)!["estimates"]!
            .AsArray()
            .Where(row => (string?)row!["estimand"] == "direct");

        // Their learners are not ours, which is allowed 0.003. Our median of five splits is then allowed its own noise:
        // 1.25 s/√5 for a spread s between splits, times Student's 99% point on 4 degrees of freedom.
        Every.Of(published.Zip(direct), pair =>
            Assert.Equal(
                pair.First,
                (double)pair.Second!["estimate"]!,
                0.003 + 4.6 * 1.25 * (double)pair.Second["repeat_spread"]! / Math.Sqrt(5)
            )
        );
        Assert.Equal("", outcome.Error);
    }

    [OutsideDataFact]
    public void Guatemala_runs_as_it_is_under_all_four_policies_with_an_intercept() =>
        Assert.Contains(
            "a cluster intercept",
            Shell
                .Run(
                    "estimate {0} --cluster comm --treatment momWork --outcome immun --covariates "
                        + "kid2p,mom25p,ord,ethn,momEd,husEd,rural,pcInd81 --repeats 1 "
                        + "--policy typeb:0.5 --policy cips:2 --policy cms:0.8 --policy tpb:0.3",
                    Places.Outside("guImmun.csv")
                )
                .Succeeded()
                .Output
        );

    [OutsideDataFact]
    public void Guatemala_has_support_under_the_automatic_shape() =>
        Assert.DoesNotContain(
            "warning",
            Shell
                .Run(
                    "estimate {0} --cluster comm --treatment momWork --outcome immun --covariates "
                        + "kid2p,mom25p,ord,ethn,momEd,husEd,rural,pcInd81 --repeats 1 "
                        + "--policy typeb:0.4,0.5,0.6 --shape auto",
                    Places.Outside("guImmun.csv")
                )
                .Succeeded()
                .Error
        );

    [OutsideDataFact]
    public void Policies_far_from_the_data_are_warned_of()
    {
        Outcome france = Shell
            .Run(
                "estimate {0} --cluster anonale --treatment assigned --outcome cdd6m --repeats 1 --policy typeb:0.1",
                Places.Outside("jd_france.csv")
            )
            .Succeeded();
        Outcome voters = Shell
            .Run(
                "estimate {0} --cluster family --treatment contacted --outcome voted "
                    + "--covariates age --repeats 1 --policy typeb:0.9",
                Places.Outside("voters.csv")
            )
            .Succeeded();
        Every.Of([france, voters], outcome => Assert.Contains("[poor-support]", outcome.Error));
        Every.Of([france, voters], outcome => Assert.Contains("! poor support", outcome.Output));
        Assert.Contains("[negative-dependence]", voters.Error);
    }

    [OutsideDataFact]
    public void The_Malawi_study_gives_the_same_estimates_from_CSV_and_Stata()
    {
        const string command =
            "estimate {0} --cluster villnum --treatment any --outcome got "
            + "--covariates distvct,age --repeats 1 --folds 2 "
            + "--policy cips:2 --format csv";
        Assert.Equal(
            Shell.Run(command, Places.Outside("thornton_hiv.csv")).Succeeded(),
            Shell.Run(command, Places.Outside("thornton_hiv.dta"))
        );
    }

    [OutsideDataFact]
    public void A_DHS_file_is_described() =>
        Assert.StartsWith(
            "3,621 rows, 526 columns",
            Shell.Run("describe {0}", Places.Outside("ZZMR61FL.DTA")).Succeeded().Output
        );
}
