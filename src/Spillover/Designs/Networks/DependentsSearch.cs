using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Spillover.Designs.Networks;

/// <summary>
/// Finds the pairs of PSUs that touch a common PSU. Those that touch one PSU are kept as a circle where that is
/// shorter than listing their pairs. The choice changes only the cost, so a few sampled pairs make it.
/// </summary>
internal sealed class DependentsSearch(IndexLists touched, IndexLists touching)
{
    private const int SmallestCircle = 4;
    private const int MostSampled = 12;
    private const double MostCovered = 0.25;

    // Those of a larger circle are looked up in it, so that a hub costs each of its members little.
    private const int LargestScanned = 256;
    private const long MostSteps = 20_000_000_000;

    private readonly int _psus = touched.Keys;
    private readonly bool[] _isCircle = new bool[touched.Keys];
    private readonly List<int> _found = [];

    // By PSU, zero unless it was found, and then one more than the number of circles that it was found in.
    private readonly int[] _times = new int[touched.Keys];
    private long _steps;

    /// <summary>Each call adds the PSUs that depend on one for being near it. Null if there are too many pairs.</summary>
    public Dependents? Find(Action<int, List<int>> addNear)
    {
        IndexLists circles = ChooseCircles();
        int[] laterStarts = new int[_psus + 1];
        int[] overcountedStarts = new int[_psus + 1];
        List<int> later = [];
        List<int> overcounted = [];
        List<int> near = [];
        for (int psu = 0; psu < _psus; psu++)
        {
            near.Clear();
            addNear(psu, near);
            Search(psu, CollectionsMarshal.AsSpan(near));
            TakeFound(later, overcounted);
            laterStarts[psu + 1] = later.Count;
            overcountedStarts[psu + 1] = overcounted.Count;
            if (later.Count + overcounted.Count > Limits.DependentPairs || _steps > MostSteps)
                return null;
        }

        return new Dependents(circles, new(laterStarts, [.. later]), new(overcountedStarts, [.. overcounted]));
    }

    /// <summary>By PSU, its circles. The largest are tried first.</summary>
    private IndexLists ChooseCircles()
    {
        int longest = Enumerable.Range(0, _psus).Max(psu => touching[psu].Length);
        IndexLists bySize = IndexLists
            .Of(_psus, (psu, ranks) => ranks.Add(longest - touching[psu].Length))
            .Transposed(longest + 1);
        var random = new RandomStream(0);
        foreach (int common in bySize.Items)
            _isCircle[common] = touching[common].Length >= SmallestCircle && IsMostlyNew(touching[common], random);

        int[] numbers = new int[_psus];
        for (int psu = 1; psu < _psus; psu++)
            numbers[psu] = numbers[psu - 1] + (_isCircle[psu - 1] ? 1 : 0);
        return IndexLists.Of(_psus, (psu, circles) =>
        {
            foreach (int common in touched[psu])
            {
                if (_isCircle[common])
                    circles.Add(numbers[common]);
            }
        });
    }

    /// <summary>Whether few of these PSUs' pairs are in a circle already.</summary>
    [MethodImpl(Kernels.Hot)]
    private bool IsMostlyNew(ReadOnlySpan<int> members, RandomStream random)
    {
        int sampled = Math.Clamp(members.Length / 3, 2, MostSampled);
        int covered = 0;
        for (int pair = 0; pair < sampled && covered <= MostCovered * sampled; pair++)
        {
            int first = random.NextBelow(members.Length);
            int second = (first + 1 + random.NextBelow(members.Length - 1)) % members.Length;
            covered += ShareACircle(touched[members[first]], touched[members[second]]) ? 1 : 0;
        }

        return covered <= MostCovered * sampled;
    }

    private bool ShareACircle(ReadOnlySpan<int> first, ReadOnlySpan<int> second)
    {
        foreach (int common in first)
        {
            if (second.Contains(common) && _isCircle[common])
                return true;
        }

        return false;
    }

    [MethodImpl(Kernels.Hot)]
    private void Search(int psu, ReadOnlySpan<int> near)
    {
        int lookedUp = LargestCircle(psu);
        foreach (int common in touched[psu])
        {
            if (common == lookedUp)
                continue;
            ReadOnlySpan<int> others = touching[common];
            int circles = _isCircle[common] ? 1 : 0;
            for (int place = others.Length - 1; others[place] > psu; place--)
                Note(others[place], circles);
            _steps += others.Length;
        }

        foreach (int other in near)
        {
            if (other > psu)
                Note(other, circles: 0);
        }

        _steps += near.Length;
        foreach (int other in lookedUp < 0 ? [] : CollectionsMarshal.AsSpan(_found))
            _times[other] += touching[lookedUp].BinarySearch(other) >= 0 ? 1 : 0;
    }

    /// <summary>−1 unless a circle of this PSU is too large to scan.</summary>
    private int LargestCircle(int psu)
    {
        int largest = -1;
        int size = LargestScanned;
        foreach (int common in touched[psu])
        {
            if (touching[common].Length > size && _isCircle[common])
                (largest, size) = (common, touching[common].Length);
        }

        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Note(int other, int circles)
    {
        if (_times[other] == 0)
            _found.Add(other);
        _times[other] = Math.Max(1, _times[other]) + circles;
    }

    [MethodImpl(Kernels.Hot)]
    private void TakeFound(List<int> later, List<int> overcounted)
    {
        foreach (int other in CollectionsMarshal.AsSpan(_found))
        {
            int circles = _times[other] - 1;
            if (circles == 0)
                later.Add(other);
            for (int extra = 1; extra < circles; extra++)
                overcounted.Add(other);
            _times[other] = 0;
        }

        _found.Clear();
    }
}
