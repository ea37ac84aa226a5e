using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Tests.Sweeps;

public class SweepAgendaTests
{
    private readonly SweepAgenda _agenda = new(seriesCount: 2, models: 3, replicates: 2);

    [Fact]
    public void Series_go_in_order_and_their_last_models_first() =>
        Assert.Equal([5, 4, 3, 2, 1, 0, 11, 10, 9, 8, 7, 6], _agenda.ChainsInOrder(0).Concat(_agenda.ChainsInOrder(1)));

    [Fact]
    public void A_model_waits_for_its_own_chains_only()
    {
        Assert.True(_agenda.CanSummarise(job: 4, chain => chain is 8 or 9));
        Assert.False(_agenda.CanSummarise(job: 4, chain => chain != 9));
    }

    [Fact]
    public void A_series_waits_for_its_own_models_only()
    {
        Assert.True(_agenda.CanAssemble(series: 1, job => job >= 3));
        Assert.False(_agenda.CanAssemble(series: 1, job => job != 5));
    }

    [Fact]
    public void A_sweep_waits_for_every_series()
    {
        Assert.True(_agenda.IsDone(_ => true));
        Assert.False(_agenda.IsDone(series => series == 0));
        Assert.False(_agenda.IsDone(series => series == 1));
    }
}
