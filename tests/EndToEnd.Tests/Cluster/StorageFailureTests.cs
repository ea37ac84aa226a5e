namespace SdeCluster.EndToEnd.Tests.Cluster;

/// <summary>Whatever befalls the database, the sweep ends with the result of an unbroken run, byte for byte.</summary>
public class StorageFailureTests
{
    [SkippableFact]
    public async Task A_member_that_freezes_within_a_transaction_loses_its_locks()
    {
        using var postgres = new Postgres();
        using var database = new Storage.Databases.PostgresDatabase(postgres.Url);
        await (await database.Open(default)).DisposeAsync();
        await using var frozen = await database.Open(default);
        await using var holding = frozen.CreateCommand();
        holding.CommandText = "BEGIN; SELECT pg_advisory_xact_lock(1)";

        await holding.ExecuteNonQueryAsync();

        const string Held = "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'";
        Assert.Equal(1, postgres.Number(Held));
        Assert.Equal(1, postgres.Number("SELECT count(*) FROM pg_advisory_xact_lock(1)"));
        holding.CommandText = "COMMIT";
        await Assert.ThrowsAnyAsync<System.Data.Common.DbException>(holding.ExecuteNonQueryAsync);
    }

    [SkippableFact]
    public void PostgreSQL_is_down_for_thirty_seconds()
    {
        using var cluster = new TestCluster();
        var coordinator = cluster.Serve();
        Member[] nodes = [cluster.Node(coordinator), cluster.Node(coordinator)];
        cluster.StartWork(nodes[0]);

        cluster.Postgres.Crash();
        var outage = Task.Delay(TimeSpan.FromSeconds(30));
        coordinator.Process.Says("The database failed");
        using var members = cluster.Client("status").Succeeds();
        using var sweep = cluster.Client("status", TestCluster.Sweep);
        sweep.Wait();
        cluster.Until(() => outage.IsCompleted);
        cluster.Postgres.Start();

        cluster.AssertEndsUnbroken();
        Assert.All([members.Output, sweep.Output + sweep.Errors], said =>
            Assert.Contains("The database has been unavailable since", said)
        );
        Assert.Contains(nodes[0].Address, members.Output);
        Assert.DoesNotContain(" left", sweep.Output);
        coordinator.Process.Says("The database is back");
        cluster.Until(() =>
            cluster.Postgres.Select("SELECT count(DISTINCT kind) FROM sde_events WHERE kind LIKE 'database%'") == "2"
        );
    }

    [SkippableFact]
    public void A_full_disk_is_a_clear_error_and_resume_works_once_there_is_room()
    {
        Needs.Root("mount", "umount");
        using var disk = new TemporaryFolder();
        Child.Run("mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", disk.Path);
        try
        {
            using var run = Child.Sde([.. Workload.Arguments, "--out", disk["run"], "--checkpoint-seconds", "0.25"]);
            Assert.Equal(1, run.Wait());
            Assert.Matches("Error: Cannot store .*(full|space).*sde resume", run.Errors);
            Assert.DoesNotContain("   at ", run.Errors);

            Child.Run("mount", "-o", "remount,size=200m", disk.Path);
            Child.RunSde("resume", disk["run"]);

            Workload.AssertUnbroken(disk["run"]);
        }
        finally
        {
            Child.Run("umount", "--lazy", disk.Path);
        }
    }
}
