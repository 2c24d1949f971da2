namespace Spillover.Results.Lotteries;

/// <summary>The lottery that was declared, in words.</summary>
internal static class LotteryWording
{
    public static string Of(RunSettings settings)
    {
        string drawn = settings.List(LotterySettings.AssignedBy) is [_, ..] columns
            ? $"each {string.Join('/', columns)} as a whole"
            : "each unit";
        string blocks = settings.Strata is { } column ? $" within each {column}" : "";

        string lottery =
            settings.Text(LotterySettings.Draws) is { } file
                ? $"by the same lottery that gave the assignments in {file}"
            : settings.Stage is { } stage
                ? $"in two stages: each {string.Join('/', settings.Cluster)} was randomised to a value of {stage}{blocks}, and then its units, with the share treated at that value"
            : !settings.IsDrawnByCoins ? $"at random for {drawn}, with fixed numbers{blocks}"
            : settings.PropensityColumn is { } chances ? $"by a coin for {drawn}, with the chance in {chances}"
            : $"by a coin for {drawn}, whose chance is taken as the share treated{blocks}";
        return $"Treatment was drawn {lottery}.";
    }
}
