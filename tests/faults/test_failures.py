"""What Portico stands on fails while people are writing."""

import random
import time

from harness import Case, Postgres, eventually, run


class Failures(Case):
    def kill_often(self, **settings):
        node, smtp, writes = self.portal(**settings)
        moments = random.Random(1)
        for _ in range(100):
            time.sleep(moments.uniform(0, 0.4))
            node.kill()
            node.start()
        self.assertGreater(min(len(writes.invited), len(writes.requested)), 20)
        self.assert_nothing_lost(node, smtp, writes)

    def test_a_hundred_kills_on_sqlite(self):
        self.kill_often()

    def test_a_hundred_kills_on_postgresql(self):
        self.kill_often(database_url=Postgres(self).url)

    def test_postgresql_restarts_and_crashes(self):
        postgres = Postgres(self)
        node, smtp, writes = self.portal(database_url=postgres.url)
        for mode in ["fast", "immediate"] * 3:
            postgres.stop(mode)
            postgres.start()
            writes.go_on()
        postgres.stop()
        eventually("it says it is not ready", lambda: writes.api.get("/readyz").status_code == 503)
        self.assertEqual(writes.api.get("/healthz").status_code, 200)
        postgres.start()
        self.assert_nothing_lost(node, smtp, writes)

    def test_the_disk_fills(self):
        disk = self.folder()
        run("mount", "-t", "tmpfs", "-o", "size=32m", "portico", disk)
        self.addCleanup(run, "umount", disk)
        node, smtp, writes = self.portal(disk)
        with self.assertRaises(OSError), (disk / "filler").open("wb", buffering=0) as filler:
            while True:
                filler.write(bytes(4096))
        eventually("writes are refused", lambda: writes.refused > 20)
        self.assertEqual(writes.api.get("/api/v1/users/ana").status_code, 200)
        self.assertIn("full", node.log.read_text())
        (disk / "filler").unlink()
        self.assert_nothing_lost(node, smtp, writes)

    def test_the_mail_server_is_down_then_refusing_then_slow(self):
        node, smtp, writes = self.portal()
        smtp.controller.stop()
        eventually("it notices", lambda: "mail not sent" in node.log.read_text())
        writes.go_on()
        smtp.manner = "refusing"
        smtp.start()
        eventually("mail is refused", lambda: smtp.turned_away > 3)
        smtp.manner, before = "slow", smtp.turned_away
        eventually("a message hangs", lambda: smtp.turned_away > before)
        writes.go_on()
        smtp.manner = "sound"
        self.assertEqual(writes.refused, 0)
        self.assert_nothing_lost(node, smtp, writes)
