namespace SdeCluster.Coordinator.Sweeps;

/// <summary>Under a time limit, one model of each series goes before all others, so that every series has something to show.</summary>
internal sealed class FirstAnswers(SweepLedger ledger)
{
    private readonly SortedSet<int> _unanswered = [];

    /// <summary>Those of the prepared series that have no answer yet. If a model has failed, the next takes its place.</summary>
    public IEnumerable<int> Chains
    {
        get
        {
            _unanswered.RemoveWhere(ledger.IsAnswered);
            return _unanswered
                .Select(series => ledger.Agenda.JobsOf(series).Last(job => !ledger.IsSettled(job)))
                .SelectMany(ledger.Agenda.ChainsOf);
        }
    }

    public void OnPrepared(int series) => _unanswered.Add(series);
}
