using SdeCluster.Inference.Summaries;
using SdeCluster.Protocol;

namespace SdeCluster.Coordinator.Sweeps;

/// <summary>Tells the user which of a sweep's chains started again after an upgrade.</summary>
internal sealed class RestartNotes
{
    public const int MostNamed = 10;

    private readonly HashSet<ChainKey> _chains = [];
    private readonly List<string> _lines = [];

    public IReadOnlyList<string> Lines => _lines;

    public void AddSeries(string series)
    {
        if (_lines.Count < MostNamed)
        {
            _lines.Add(
                $"The chains of {series} start again: this version finds other changes or cycles in it than the one that began them."
            );
        }
    }

    /// <summary>False if the chain is already known. Every report of a chain repeats the news.</summary>
    public bool Add(ChainKey chain, string series)
    {
        if (!_chains.Add(chain))
        {
            return false;
        }

        if (_chains.Count <= MostNamed)
        {
            var prefix = series == "" ? "" : $"{series}, ";
            var name = $"{prefix}{ModelSelection.Describe(chain.Model.Id)}, chain {chain.Replicate + 1}";
            _lines.Add($"{name} starts again: another version of the sampler made its checkpoint.");
        }
        else if (_chains.Count == MostNamed + 1)
        {
            _lines.Add(
                "More chains start again for the same reason. Finished chains are kept unless they are extended."
            );
        }

        return true;
    }
}
