using Google.Protobuf;
using Microsoft.Data.Sqlite;
using SdeCluster.Protocol;

namespace SdeCluster.EndToEnd.Tests.Upgrades;

/// <summary>The checkpoints in a run's database, while no process has it open.</summary>
internal sealed class StoredCheckpoints(string database)
{
    /// <summary>By persistence id.</summary>
    public Dictionary<string, Checkpoint> Read()
    {
        using var connection = Open();
        using var command = new SqliteCommand(
            "SELECT persistence_id, snapshot FROM snapshot WHERE persistence_id LIKE 'chain-%'",
            connection
        );
        using var rows = command.ExecuteReader();
        Dictionary<string, Checkpoint> checkpoints = [];
        while (rows.Read())
        {
            checkpoints.Add(rows.GetString(0), Checkpoint.Parser.ParseFrom((byte[])rows[1]));
        }

        return checkpoints;
    }

    public void Write(string id, Checkpoint checkpoint)
    {
        using var connection = Open();
        using var command = new SqliteCommand(
            "UPDATE snapshot SET snapshot = $bytes WHERE persistence_id = $id",
            connection
        );
        command.Parameters.AddWithValue("$bytes", checkpoint.ToByteArray());
        command.Parameters.AddWithValue("$id", id);
        Assert.Equal(1, command.ExecuteNonQuery());
    }

    private SqliteConnection Open()
    {
        var connection = new SqliteConnection($"Data Source={database};Pooling=false");
        connection.Open();
        return connection;
    }
}
