namespace Spillover.Tests.Preparation;

/// <summary>Times, flags and keys as people keep them.</summary>
public class KeptTimesTests
{
    private const string Line =
        "estimate {0} --cluster hh --treatment a --covariates x --policy typeb:0.5 --learners glm --repeats 1 ";

    [Fact]
    public void Times_that_are_blank_for_the_censored_are_refused_with_a_cure_that_works()
    {
        const string Options = Line + "--outcome died --time days_to_death --horizon 180";
        string file = Places.Field("inputs/time-blank-if-censored.csv");
        Outcome refusal = Shell.Run(Options, file);
        string cure = refusal
            .Error[refusal.Error.IndexOf("--define", StringComparison.Ordinal)..]
            .TrimEnd()
            .TrimEnd('.');

        refusal.Refused("'days_to_death'");
        JsonRun.Of($"{Options} {cure.Replace("FOLLOW_UP", "365")}", file).Row("mean", 0.5).AssertCovers(0.23);
    }

    [Fact]
    public void A_flag_of_censoring_is_refused_until_the_event_is_named()
    {
        const string Options = Line + "--outcome CNSR --time days --horizon 180";
        string file = Places.Field("inputs/censoring-flag.csv");

        Shell.Run(Options, file).Refused("'CNSR'", "--event");
        Assert.Equal(-0.136, JsonRun.Of(Options + " --event 0", file).Row("direct", 0.5).Value, 0.001);
    }

    [Fact]
    public void A_horizon_with_a_unit_is_converted_to_the_times_unit()
    {
        const string Options = Line + "--outcome died --define days=end-start --define hours=24*days ";
        string file = Places.Field("inputs/duration-units.csv");
        double Risk(string more) => JsonRun.Of(Options + more, file).Row("mean", 0.5).Value;

        Assert.Equal(Risk("--time days --horizon 84"), Risk("--time days --horizon 12weeks"));
        Assert.Equal(Risk("--time days --horizon 84"), Risk("--time hours --time-unit hours --horizon 12w"), 1e-9);
        Assert.Contains("by 84 days", Shell.Run(Options + "--time days --horizon 12weeks", file).Output);
        Assert.Contains(
            "taken in hours",
            Shell.Run(Options + "--time hours --time-unit hours --horizon 180", file).Error
        );
        Shell.Run(Options + "--time hours --horizon 12weeks", file).Refused("--time-unit");
        Shell.Run(Options + "--time days --time-unit weeks --horizon 12", file).Refused("is read in days");
    }

    [Fact]
    public void Several_columns_form_one_stratum_or_sampling_unit()
    {
        const string Options = Line + "--outcome died --define r=hh%2 --define s=hh%3 --define t=hh%10 ";
        double Error(string more) =>
            JsonRun.Of(Options + more, Places.Field("inputs/duration-units.csv")).Row("mean", 0.5).StdError;

        Assert.Equal(Error("--define both=10*r+s --strata both"), Error("--strata r,s"), 1e-12);
        Assert.Equal(Error("--define both=10*t+s --psu both"), Error("--psu t --psu s"), 1e-12);
    }
}
