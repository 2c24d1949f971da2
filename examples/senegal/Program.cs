using System.Globalization;
using Spillover;
using Spillover.Files;

namespace Senegal;

/// <summary>
/// Writes the household table to standard output, and its summary beside the published one to standard error.
/// </summary>
public static class Program
{
    public static int Main(string[] arguments) => Run(arguments, Console.Out, Console.Error);

    public static int Run(string[] arguments, TextWriter output, TextWriter log)
    {
        string[][] files = Array.ConvertAll(arguments, argument => argument.Split('=', 2));
        if (
            files.Length == 0
            || !Array.TrueForAll(files, file => file.Length == 2 && int.TryParse(file[0], out _))
            || files.DistinctBy(file => file[0]).Count() < files.Length
        )
        {
            return Refuse("Give each year's children's recode file once, as YEAR=FILE.");
        }

        try
        {
            List<Household> households =
            [
                .. files.SelectMany(file =>
                    new Households(
                        int.Parse(file[0], CultureInfo.InvariantCulture),
                        DataFile.Read(file[1]),
                        log
                    ).Build()
                ),
            ];
            if (households.Count == 0)
            {
                return Refuse(
                    "No household is left. Check that the files are children's recodes (KR), with English value labels."
                );
            }

            output.WriteLine(
                "year,v001,v002,healthy,wash,size,children,mother_age,child_age,parent_works,parent_schooled,urban,weight,stratum"
            );
            households.ForEach(home =>
                output.WriteLine(
                    FormattableString.Invariant(
                        $"{home.Year},{home.Cluster},{home.Number},{home.Healthy},{home.Wash},{home.Size},{home.Children},{home.MotherAge},{home.ChildAge},{home.ParentWorks},{home.ParentSchooled},{home.Urban},{home.Weight},{home.Stratum}"
                    )
                )
            );
            Compare(households, log);
            return 0;
        }
        catch (InputException failure)
        {
            return Refuse(failure.Message);
        }

        int Refuse(string message)
        {
            log.WriteLine($"error: {message}");
            return 2;
        }
    }

    private static void Compare(List<Household> households, TextWriter log)
    {
        Household[][] clusters =
        [
            .. households.GroupBy(home => (home.Year, home.Cluster)).Select(cluster => cluster.ToArray()),
        ];
        (string Name, double Here, double Published)[] figures =
        [
            ("clusters", clusters.Length, 1074),
            ("households", households.Count, 4565),
            ("largest cluster", clusters.Max(cluster => cluster.Length), 12),
            ("mean cluster size", clusters.Average(cluster => cluster.Length), 4.25),
            ("% of clusters of at most 5", Percent(clusters, cluster => cluster.Length <= 5), 77),
            ("% of clusters urban", Percent(clusters, cluster => cluster[0].Urban), 45),
            ("% free of diarrhoea", Percent(households, home => home.Healthy), 77.6),
            ("% treated", Percent(households, home => home.Wash), 58.9),
            ("household size", households.Average(home => home.Size), 7.8),
            ("children", households.Average(home => home.Children), 1.3),
            ("% with a working parent", Percent(households, home => home.ParentWorks), 98.9),
            ("% with a schooled parent", Percent(households, home => home.ParentSchooled), 53),
            ("mother's age", households.Average(home => home.MotherAge), 31.2),
            ("children's age in months", households.Average(home => home.ChildAge), 30.9),
        ];
        log.WriteLine("".PadRight(28) + "here".PadLeft(10) + "published".PadLeft(11));
        foreach (var (name, here, published) in figures)
            log.WriteLine(name.PadRight(28) + Figure(here).PadLeft(10) + Figure(published).PadLeft(11));

        static string Figure(double value) => value.ToString("0.##", CultureInfo.InvariantCulture);

        static double Percent<T>(IEnumerable<T> items, Func<T, bool> holds) =>
            items.Average(item => holds(item) ? 100.0 : 0);
    }
}
